import { type Place, projectAt } from '../../activities/claims/query';
import { currentRelease, goldOf } from '../../activities/claims/current-release';
import { writeTable } from '../../adapters/files/write-table';
import { storeFor } from '../../adapters/storage/store-for';
import { absoluteUrl, joinUrl } from '../../adapters/storage/urls';
import type { Bindings, Warehouse } from '../../adapters/warehouse/warehouse';
import { GOLD } from '../../domain/claims/gold';
import { goldTable } from '../../domain/claims/gold-tables';
import type { Release } from '../../domain/claims/release';
import { UsageError } from '../../domain/errors';
import { addMoney, toCents, withThousands } from '../../domain/money';
import { keysOf } from '../../domain/objects';
import type { AnyModel } from '../../domain/pipeline/model';
import { tuvaInputLayer } from '../../domain/tuva/input-layer';
import { withPartner } from '../partners';
import type { Invocation } from '../command';
import { indented, printable, textTable } from '../text';

const FORMATS = {
  parquet: { isTuva: false, files: 'parquet' },
  csv: { isTuva: false, files: 'csv' },
  tuva: { isTuva: true, files: 'parquet' },
  'tuva-csv': { isTuva: true, files: 'csv' },
} as const;

export interface ExportFlags extends Place {
  readonly format: keyof typeof FORMATS;
  readonly to?: string;
}

const MANIFEST = '_manifest.json';

const paidIn = ({ totals }: Release): string => addMoney(totals.map(({ paid }) => paid));

/** Tuva's tables spread a claim over its lines, so their total is proved again before any file is written. */
async function tuvaTables(release: Release, gold: Bindings, warehouse: Warehouse): Promise<readonly AnyModel[]> {
  const { tables, totalPaid } = tuvaInputLayer(release);
  const { paid } = await warehouse.row(totalPaid, gold);
  if (toCents(paid) !== toCents(paidIn(release))) {
    throw new Error(
      `Tuva's tables would hold ${paid} paid, and the release holds ${paidIn(release)}. Nothing was written.`,
    );
  }
  return tables;
}

export async function exportRelease(invocation: Invocation, name: string, flags: ExportFlags): Promise<void> {
  const { isTuva, files: format } = FORMATS[flags.format];
  const result = await withPartner(invocation, name, flags, async (partner, context) => {
    const { warehouse } = context;
    const { version, value: release } = await currentRelease(warehouse, partner, projectAt(partner, flags));
    const gold = await goldOf(warehouse, release);
    const tables = isTuva
      ? await tuvaTables(release, gold, warehouse)
      : keysOf(GOLD).map((table) => ({ name: table, query: goldTable(table) }));

    const folder = absoluteUrl(flags.to ?? `${partner.name}-${flags.format}`);
    const store = await storeFor(folder);
    if (await store.stat(folder)) throw new UsageError(`--to: ${folder} is a file. Name a folder.`);
    // The manifest goes first and comes last, so that a folder with one never holds parts of two releases.
    await store.remove(joinUrl(folder, MANIFEST));
    const files = [];
    for (const { name: table, query } of tables) {
      const file = `${table}.${format}`;
      files.push({ table, file, rows: await writeTable(query, gold, { url: joinUrl(folder, file), format }, context) });
    }
    const contents = {
      partner: partner.name,
      release: version,
      shard: release.inputs.shard,
      paid: paidIn(release),
      files,
    };
    await store.write(joinUrl(folder, MANIFEST), `${JSON.stringify({ format: 1, ...contents }, null, 2)}\n`);
    return { to: folder, ...contents };
  });
  const table = textTable(
    ['file', 'rows'],
    result.files.map(({ file, rows }) => [file, withThousands(rows)]),
  );
  invocation.print(
    result,
    `Exported release ${result.release} of ${result.partner}, paid ${withThousands(result.paid)}, to ${printable(result.to)}\n${indented(table)}`,
  );
}
