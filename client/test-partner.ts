import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { GOLD, GOLD_TABLES, type GoldName, type GoldSchemas } from '../domain/claims/gold';
import { loadThenPolish } from '../domain/claims/load-then-polish';
import type { Partner } from '../domain/claims/partner';
import { type PolishResult, polishResultSchema } from '../domain/claims/release';
import { type LoadResult, loadResultSchema } from '../domain/claims/requests';
import type { IsoDate } from '../domain/dates';
import { InputError } from '../domain/errors';
import type { REJECTS } from '../domain/layout/rejects';
import { type Json, keysOf } from '../domain/objects';
import { duckdbDialect } from '../domain/sql/dialects/duckdb';
import type { RowOf, Values } from '../domain/sql/row';

export interface PartnerTestInput {
  /** Files by name, each a text, its lines or its bytes; or the folder of a drop. */
  readonly files: Readonly<Record<string, string | readonly string[] | Uint8Array>> | string;
  /** The member index: a patient id for each of the partner's member ids. */
  readonly members?: Readonly<Record<string, string>>;
  readonly shard?: IsoDate;
  readonly allowPartial?: boolean;
}

/** Rows are plain objects, with amounts and dates as strings. Silver is in file order, and gold in a fixed one. */
export interface PartnerTestResult {
  readonly silver: Readonly<Record<string, Record<string, Json>[]>>;
  readonly rejects: Values<RowOf<typeof REJECTS>>[];
  readonly gold: { readonly [T in GoldName]: Values<RowOf<GoldSchemas[T]>>[] };
  readonly load: LoadResult;
  readonly polish: PolishResult;
}

async function writeDrop(folder: string, files: Exclude<PartnerTestInput['files'], string>): Promise<string> {
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    const isWhole = typeof content === 'string' || ArrayBuffer.isView(content);
    await writeFile(join(folder, name), isWhole ? content : content.map((line) => `${line}\n`).join(''));
  }
  return folder;
}

function goldOrder(name: GoldName): string {
  const order = [
    'partner_member_id',
    'partner_provider_id',
    'partner_claim_id',
    'surrogate_id',
    'line_number',
    'position',
    'month',
  ];
  return [...order.filter((column) => column in GOLD[name]), ...GOLD_TABLES[name].key].join(', ');
}

/**
 * Takes a few files through the real load and polish, in a folder that is removed afterwards, and gives every row.
 * It needs no server, and works under any test runner. A file that no layout takes fails the test.
 *
 * @example
 * const { gold } = await testPartner(acme, { files: { 'claims_20240131.csv': ['ID,MEMBER,PAID', 'C1,M1,12.50'] } });
 * expect(gold.professional_claim).toMatchObject([{ partner_claim_id: 'C1', paid_amount: '12.50' }]);
 */
export function testPartner(partner: Partner, input: PartnerTestInput): Promise<PartnerTestResult>;
export async function testPartner(partner: Partner, { files, members, ...options }: PartnerTestInput): Promise<object> {
  const [{ withResources }, { resolveSettings }, { directRunner }, { queryPartner }, { importMembers }, { csvLine }] =
    await Promise.all([
      import('../workers/resources'),
      import('../workers/settings'),
      import('../workers/direct'),
      import('../activities/claims/query'),
      import('../activities/claims/import-members'),
      import('../domain/csv'),
    ]);
  const folder = await mkdtemp(join(tmpdir(), 'burnish-test-'));
  try {
    const from = typeof files === 'string' ? files : await writeDrop(join(folder, 'drop'), files);
    const settings = await resolveSettings({
      home: join(folder, 'home'),
      config: { partners: [partner] },
      engine: 'duckdb',
    });
    return await withResources(settings, async (resources) => {
      if (members) {
        const entries = Object.entries(members).map((entry) => csvLine([partner.memberIndexKey, ...entry]));
        await writeDrop(folder, { 'members.csv': ['partner,partner_member_id,patient_id', ...entries] });
        await resources.work({}, (context) => importMembers(join(folder, 'members.csv'), context));
      }
      const output = await loadThenPolish({ partner: partner.name, from, ...options }, directRunner(resources));
      const load = loadResultSchema.parse(output.load);
      const unused =
        typeof files === 'string' ? undefined : load.warnings.find((warning) => warning.includes('matches no layout'));
      if (unused) throw new InputError(`${unused} The layouts are ${Object.keys(partner.layouts).join(', ')}.`);

      const layouts = Object.keys(partner.layouts);
      const queries = [
        'SELECT * FROM rejects ORDER BY shard, file, record_number',
        ...layouts.map(
          (name) =>
            `SELECT * FROM silver.${duckdbDialect.quoteIdentifier(name)} ORDER BY identifier.shard, identifier.file, identifier.record_number`,
        ),
        ...keysOf(GOLD).map((name) => `SELECT * FROM ${name} ORDER BY ${goldOrder(name)}`),
      ];
      const [rejects, ...tables] = await resources.work({}, (context) => queryPartner(partner, {}, queries, context));
      return {
        silver: Object.fromEntries(layouts.map((name, index) => [name, tables[index]])),
        rejects,
        gold: Object.fromEntries(keysOf(GOLD).map((name, index) => [name, tables[layouts.length + index]])),
        load,
        polish: polishResultSchema.parse(output.polish),
      };
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
