import { appendFileSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { parquetScan } from '../../../adapters/warehouse/duckdb/database';
import { GOLD } from '../../../domain/claims/gold';
import { BUILT_IN_PARTNERS } from '../../../partners';
import { openBigQuery, type TestBigQuery } from '../../support/bigquery';
import { burnish, burnishJson } from '../../support/command';
import { cclfDrop } from '../../support/drops/cclf';
import { describePublicData, tempFolder, writeFiles } from '../../support/folders';
import { openHome } from '../../support/work';

/** Tuva's tables carry the time at which their release was made. */
const COLUMNS = "COLUMNS(lambda name: name <> 'ingest_datetime')";
const SLOW = 900_000;
const comparing = openHome();

/** Two homes, one on each engine, that are given the same commands. */
function twinsOn(bigquery: TestBigQuery) {
  const homes = [{ home: tempFolder() }, { home: tempFolder(), ...bigquery.options }];
  const both = (words: (side: number) => string[]) =>
    Promise.all(homes.map((options, side) => burnishJson(words(side), options)));
  return {
    there: homes[1],
    both,
    /** Runs a command that must say the same on both. */
    async agree(...words: string[]) {
      const [here, there] = await both(() => words);
      expect(there).toEqual(here);
      return here;
    },
    /** Every exported table must have the same columns, types and rows. Gives the number of tables. */
    async exportAlike(partner: string, format: string) {
      const folders = [tempFolder(), tempFolder()];
      await both((side) => ['export', partner, '--format', format, '--to', folders[side]]);
      const files = readdirSync(folders[0]).filter((name) => name.endsWith('.parquet'));
      await (
        await comparing
      ).work(async ({ database, signal }) => {
        const read = (sql: string) => database.read(sql, signal);
        for (const file of files) {
          const [here, there] = folders.map((folder) => `SELECT ${COLUMNS} FROM ${parquetScan([join(folder, file)])}`);
          expect(await read(`DESCRIBE ${there}`)).toEqual(await read(`DESCRIBE ${here}`));
          const onlyIn = (one: string, other: string) => read(`(${one} EXCEPT ALL ${other}) ORDER BY ALL LIMIT 2`);
          expect([file, await onlyIn(there, here)]).toEqual([file, await onlyIn(here, there)]);
        }
      });
      return files.length;
    },
  };
}

type Twins = ReturnType<typeof twinsOn>;

/** An emulator works on one core, so each partner has its own. */
async function withTwins(test: (twins: Twins, bigquery: TestBigQuery) => Promise<void>) {
  const bigquery = await openBigQuery();
  try {
    await test(twinsOn(bigquery), bigquery);
    await bigquery.expectValidSql();
  } finally {
    await bigquery.stop();
  }
}

/** Gold is the same row for row, and analysts see all of it. */
async function expectSameGold(partner: string, rows: Record<string, number>, twins: Twins, bigquery: TestBigQuery) {
  expect(rows.claim_version).toBeGreaterThan(0);
  expect(await twins.exportAlike(partner, 'parquet')).toBe(Object.keys(GOLD).length);
  const counts = Object.keys(GOLD).map((name) => `(SELECT count(*) FROM {gold_claims.${name}}) AS ${name}`);
  expect(await bigquery.read(`SELECT ${counts.join(', ')}`)).toEqual([rows]);
}

/** `unfilled` names the gold tables for which the partner sends nothing. Any other must have rows to compare. */
function testPartner(partner: string, unfilled: string[], drop: () => string) {
  it.concurrent(
    `${partner} gives the same gold on both engines`,
    () =>
      withTwins(async (twins, bigquery) => {
        const { polish } = await twins.agree('run', partner, '--from', drop(), '--direct');
        await expectSameGold(partner, polish.rows, twins, bigquery);
        expect(Object.keys(GOLD).filter((name) => polish.rows[name] === 0)).toEqual(unfilled);
      }),
    SLOW,
  );
}

/** The files with only the rows of their first few members. An emulator is slow to page through many. */
function firstMembersOf(folder: string, count: number) {
  const names = readdirSync(folder).sort();
  const linesOf = (name: string) => readFileSync(join(folder, name), 'utf8').split(/\r?\n/);
  const memberOf = (line: string) => line.slice(0, line.indexOf(','));
  // The header's first word passes for a member too.
  const members = new Set(
    linesOf(names[0])
      .slice(0, count + 1)
      .map(memberOf),
  );
  return writeFiles(
    Object.fromEntries(names.map((name) => [name, linesOf(name).filter((line) => members.has(memberOf(line)))])),
  );
}

// A new built-in partner fails here until it has a test below.
it('covers every built-in partner', () => {
  const covered = ['applecare', 'cclf', 'desynpuf', 'rif', 'synthea'];
  expect(BUILT_IN_PARTNERS.map(({ name }) => name).sort()).toEqual(covered);
});

it.concurrent(
  'applecare gives the same gold on both engines, and every command the same answer',
  () =>
    withTwins(async (twins, bigquery) => {
      const { agree, both, there } = twins;
      const [first, second] = [tempFolder(), tempFolder()];
      await burnishJson(['generate', 'applecare', '--to', first, '--lines', '1500', '--deliveries', '2']);
      for (const name of readdirSync(first).filter((file) => file.includes('202402')))
        renameSync(join(first, name), join(second, name));
      appendFileSync(join(first, 'professional_20240131.txt'), 'too|short\n');
      const members = writeFiles({ 'members.csv': ['partner,partner_member_id,patient_id', 'applecare,nobody,p1'] });
      await agree('members', 'import', join(members, 'members.csv'));

      const { polish: january } = await agree('run', 'applecare', '--from', first, '--direct');
      // On BigQuery this one goes through Temporal.
      const runs = await both((side) => ['run', 'applecare', '--from', second, ...(side === 0 ? ['--direct'] : [])]);
      expect(runs[1]).toEqual(runs[0]);
      const february = runs[0].polish;
      await expectSameGold('applecare', february.rows, twins, bigquery);
      expect(await twins.exportAlike('applecare', 'tuva')).toBeGreaterThan(2);
      const { timePartitioning, clustering } = await bigquery.definitionOf('gold_claims.professional_claim');
      expect([timePartitioning, clustering]).toEqual([
        { type: 'MONTH', field: 'service_from' },
        { fields: ['partner', 'member_id', 'claim_id'] },
      ]);

      const query = (sql: string) => agree('query', 'applecare', sql);
      const [{ claim_id }] = await query(
        "SELECT claim_id FROM claim_version WHERE outcome = 'reversed' ORDER BY 1 LIMIT 1",
      );
      expect(JSON.stringify(await agree('trace', 'applecare', claim_id))).toContain('reversed');
      const nested =
        'SELECT claim_id, paid_amount, diagnoses, procedures FROM professional_nested ORDER BY claim_id LIMIT 20';
      expect(await bigquery.read(nested.replace('professional_nested', '{gold_claims.$&}'))).toEqual(
        await query(nested),
      );
      const silver = 'SELECT identifier, patient FROM silver.members ORDER BY identifier.surrogate_id LIMIT 5';
      expect(await bigquery.read(silver.replace('silver.members', '{silver_claims.members}'))).toEqual(
        await query(silver),
      );
      expect(await agree('rejects', 'applecare')).toMatchObject({ rejected: 1 });
      expect(await bigquery.read('SELECT raw FROM {silver_claims.rejects}')).toEqual([{ raw: 'too|short' }]);

      const pages = [0, 1].map(() => join(tempFolder(), 'report.html'));
      await both((side) => ['report', 'applecare', '--to', pages[side]]);
      const amounts = pages.map((page) =>
        readFileSync(page, 'utf8')
          .replace(/<(style|svg).*?<\/\1>/gs, '')
          .match(/\d+,\d{3}\.\d\d/g),
      );
      expect(amounts[0]!.length).toBeGreaterThan(3);
      expect(amounts[1]).toEqual(amounts[0]);

      const paid = 'SELECT sum(paid_amount) AS paid FROM {gold_claims.professional_claim}';
      await both(() => ['rollback', 'applecare']);
      expect(await bigquery.read(paid)).toEqual([{ paid: january.paid.professional }]);
      expect(january.paid.professional).not.toBe(february.paid.professional);

      expect((await burnish(['prune', 'applecare', '--keep', '1'], there)).code).toBe(0);
      expect(bigquery.proxy?.requests.some(({ method }) => method === 'DELETE')).not.toBe(false);
      expect(await query('SELECT count(*) AS n FROM professional_line')).toEqual([
        { n: january.rows.professional_line },
      ]);
      await query(silver);
    }),
  SLOW,
);

testPartner('cclf', ['attribution', 'lab_result'], () => writeFiles(cclfDrop));
// One block for all three, since only tests of the same block run side by side.
describePublicData('rif', 'the public files', (rif) => {
  testPartner('rif', ['attribution', 'lab_result'], () => rif);
  testPartner('desynpuf', ['attribution', 'lab_result'], () => firstMembersOf(join(rif, '../desynpuf'), 40));
  testPartner('synthea', ['attribution', 'pharmacy_claim', 'claim_procedure'], () => join(rif, '../synthea'));
});
