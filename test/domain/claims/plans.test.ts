import { silverTables } from '../../../activities/claims/silver';
import { EMPTY_LEDGER } from '../../../domain/claims/deliveries';
import { BASE_PREFIX } from '../../../domain/claims/polish/amendment';
import { polishGraph } from '../../../domain/claims/polish/graph';
import { compile } from '../../../domain/sql/compile';
import { duckdbDialect } from '../../../domain/sql/dialects/duckdb';
import { constantRows, schemaOfRelation } from '../../../domain/sql/relation';
import { BUILT_IN_PARTNERS } from '../../../partners';
import { openHome } from '../../support/work';
import { JANUARY, payer } from './payer';

const { quoteIdentifier } = duckdbDialect;

/** The inner ones are with a row's few slots. */
const hasLoop = ({ name, extra_info, children }) =>
  (/NL_JOIN|NESTED_LOOP_JOIN/.test(name) && extra_info['Join Type'] !== 'INNER') || children.some(hasLoop);

// DuckDB runs an outer join on anything but plain comparisons as a nested loop, which no small test would notice.
test.each([
  ...BUILT_IN_PARTNERS.map((partner) => ({ partner, baseShard: undefined })),
  { partner: payer({ versions: { facility: 'reversal', pharmacy: 'pointer' } }), baseShard: JANUARY },
])("no outer join of $partner.name's polish takes quadratic time", async ({ partner, baseShard }) => {
  const { groups, proof } = polishGraph(partner, JANUARY, baseShard);
  const models = [...groups, proof].flatMap((group) => group.models);
  const schemas = {
    ...(await silverTables(partner, { ledger: EMPTY_LEDGER, memberIndex: undefined }, async (...table) => table[2])),
    ...Object.fromEntries(models.map(({ name, query, columns }) => [name, columns ?? schemaOfRelation(query)])),
  };
  const { work } = await openHome();
  const looping = await work(async ({ database, signal }) => {
    const tables = Object.entries(schemas).map(
      ([name, schema]) =>
        `CREATE TABLE ${quoteIdentifier(name)} AS ${compile(constantRows(schema, []), duckdbDialect, String)}`,
    );
    await database.read([...tables, "SET GLOBAL disabled_optimizers = 'statistics_propagation'"].join(';'), signal);
    const loops = async (sql: string) => {
      const [{ explain_value }] = await database.read(`EXPLAIN (FORMAT json) ${sql}`, signal);
      return JSON.parse(String(explain_value)).some(hasLoop);
    };
    expect(
      await loops('FROM member a LEFT JOIN member b ON a.zip = b.zip AND (a.city = b.city OR b.city IS NULL)'),
    ).toBe(true);
    const found = await Promise.all(
      models.map(async ({ name, query }) =>
        (await loops(compile(query, duckdbDialect, (input) => quoteIdentifier(input.replace(BASE_PREFIX, '')))))
          ? name
          : [],
      ),
    );
    return found.flat();
  });
  expect(looping).toEqual([]);
});
