import { silverTables } from '../../../activities/claims/silver';
import { fieldsOf } from '../../../adapters/warehouse/bigquery/tables';
import { EMPTY_LEDGER } from '../../../domain/claims/deliveries';
import { polishGraph } from '../../../domain/claims/polish/graph';
import { silverViews } from '../../../domain/claims/views';
import { pick } from '../../../domain/objects';
import { compile } from '../../../domain/sql/compile';
import { bigqueryDialect } from '../../../domain/sql/dialects/bigquery';
import type { Schema } from '../../../domain/sql/kinds';
import { schemaOfRelation } from '../../../domain/sql/relation';
import { BUILT_IN_PARTNERS } from '../../../partners';
import { openBigQuery, REAL_PROJECT, type TestBigQuery } from '../../support/bigquery';
import { conditionsWithoutEquality } from '../../support/bigquery-statements';
import { startZetaSql, type ZetaSql, type ZetaTables } from '../../support/servers/zetasql';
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

  // The parity suite checks what is really sent, but has no files for some partners without the public data.
  // These two have not been seen to get through the analyzer within a test's time, so they run only when asked for.
  const slow = process.env.BURNISH_TEST_PUBLIC_PARITY ? [] : ['rif', 'synthea'];
  const partners = BUILT_IN_PARTNERS.filter(({ name }) => !slow.includes(name));

  it.each(partners)(
    "accepts every statement of $name's polish",
    async (partner) => {
      const typed = async (_name: string, _refs: unknown, columns: Schema) => fieldsOf(columns);
      const tables: ZetaTables = await silverTables(partner, { ledger: EMPTY_LEDGER, memberIndex: undefined }, typed);
      const { groups, proof } = polishGraph(partner, '2024-01-31');
      const models = [...groups.flatMap((group) => group.models), ...proof.models];
      for (const { name, query } of models) tables[name] = fieldsOf(schemaOfRelation(query));
      for (const { query } of [...models, ...silverViews(partner)]) {
        const sql = compile(query, bigqueryDialect, bigqueryDialect.quoteIdentifier);
        await zeta.analyze(sql, pick(tables, query.inputs));
        expect(conditionsWithoutEquality(sql)).toEqual([]);
      }
    },
    1_500_000,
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
