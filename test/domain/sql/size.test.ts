import { polishGraph } from '../../../domain/claims/polish/graph';
import { count, rowNumber, sum } from '../../../domain/sql/aggregates';
import { compile } from '../../../domain/sql/compile';
import { bigqueryDialect } from '../../../domain/sql/dialects/bigquery';
import { literal } from '../../../domain/sql/expr';
import { rawSql } from '../../../domain/sql/functions';
import { type AnyRelation, constantRows, table } from '../../../domain/sql/relation';
import { BUILT_IN_PARTNERS } from '../../../partners';
import { openHome } from '../../support/work';

const sqlOf = (query: AnyRelation) => compile(query, bigqueryDialect, String);

it('leaves out the columns that no later step reads, and the steps that only pass columns on', () => {
  const query = table('t', { a: 'text', b: 'text', unread: 'text' })
    .select((row) => ({ ...row, c: row.unread.lower() }))
    .select((row) => ({ ...row, a: row.b.lower() }))
    .select(({ a }) => ({ a }));
  expect(sqlOf(query).replaceAll(/`|__l`\./g, '')).toBe(
    'SELECT CAST(a AS STRING) AS a FROM (SELECT lower(b) AS a FROM t AS __l) AS __l',
  );
});

it.each(BUILT_IN_PARTNERS)("keeps each of $name's statements under a tenth of BigQuery's limit", (partner) => {
  const { groups, proof } = polishGraph(partner, '2024-01-31');
  const models = [...groups.flatMap((group) => group.models), ...proof.models];
  expect(models.filter(({ query }) => sqlOf(query).length > 102_400).map(({ name }) => name)).toEqual([]);
});

describe('a column that is left out changes no row', () => {
  const opening = openHome();
  const rows = constantRows({ who: 'text', n: 'integer' }, [
    { who: 'a', n: 1 },
    { who: 'a', n: 2 },
    { who: 'b', n: 2 },
  ]);
  const one = literal('integer', 1);
  // prettier-ignore
  const cases = {
    'of distinct rows': [rows.distinct(), 3],
    'of groups': [rows.groupBy(({ who }) => ({ who }), ({ n }) => ({ n: sum(n) })), 2],
    'of totals': [rows.groupBy(() => ({}), ({ n }) => ({ one, n: sum(n) })), 1],
    'of a union': [rows.unionAll(rows), 6],
    'of copies of copies': [rows.repeat(({ n }) => n, (row) => row).repeat(({ n }) => n, (row, copy) => ({ ...row, copy })), 9],
    'that hides another of its name': [rows.select((row) => ({ ...row, n: rowNumber({ orderBy: [row.who, row.n] }) })).where(({ n }) => n.eq(3)), 1],
    'that raw SQL names': [rows.select((row) => ({ ...row, n: row.n.plus(10) })).where(() => rawSql('boolean')`n > 11`), 2],
  } as const;

  it.each(Object.entries(cases))('%s', async (_name, [relation, expected]) => {
    const counted = (relation as typeof rows).groupBy(
      () => ({}),
      () => ({ rows: count() }),
    );
    expect(await (await opening).work(({ warehouse }) => warehouse.row(counted, {}))).toEqual({ rows: expected });
  });
});

it('spells out only the columns that are read of a table without rows', async () => {
  const columns = { read: 'text', unread: 'money' } as const;
  const query = table('t', columns).select(({ read }) => ({ read }));
  const sql = await (
    await openHome()
  ).work(({ warehouse }) => warehouse.sqlOf(query, { t: { format: 1, columns, parts: [] } }));
  expect([sql.includes('read'), sql.includes('unread')]).toEqual([true, false]);
});
