import { compile } from '../../../domain/sql/compile';
import { bigqueryDialect } from '../../../domain/sql/dialects/bigquery';
import { openBigQuery, REAL_PROJECT, type TestBigQuery } from '../../support/bigquery';
import { startZetaSql, type ZetaSql } from '../../support/servers/zetasql';
import { sqlContract } from '../../support/sql-cases';
import { openHome } from '../../support/work';

describe("on ZetaSQL, Google's reference implementation", () => {
  let zeta: ZetaSql;
  beforeAll(async () => void (zeta = await startZetaSql()));
  afterAll(() => zeta?.stop());

  // It prints nine places. Only zeros are cut, so a value that was not rounded to its kind still shows.
  const SURPLUS: Record<string, RegExp> = { money: /0{7}$/, decimal: /0{3}$/ };
  sqlContract(async (query) =>
    (await zeta.evaluate(compile(query, bigqueryDialect, String))).map((row) =>
      Object.fromEntries(
        Object.entries(row).map(([name, value]) => {
          const surplus = SURPLUS[query.row[name].kind];
          return [name, surplus && typeof value === 'string' ? value.replace(surplus, '') : value];
        }),
      ),
    ),
  );

  it('refuses what only DuckDB takes', async () => {
    await expect(zeta.analyze("SELECT strftime(DATE '2024-01-01', '%Y')")).rejects.toThrow('Function not found');
  });
});

describe('on BigQuery', () => {
  let bigquery: TestBigQuery;
  let home: Awaited<ReturnType<typeof openHome>>;
  beforeAll(async () => {
    bigquery = await openBigQuery();
    home = await openHome(bigquery.config);
  });
  afterAll(() => bigquery?.stop());

  // The emulator fails on a text that is no time or no JSON.
  sqlContract(
    (query) => home.work(({ warehouse }) => warehouse.rows(query, {})),
    REAL_PROJECT ? [] : ['parseTimestamp_1', 'jsonText_4'],
  );
});
