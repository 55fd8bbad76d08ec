import { datasetIdOf } from '../../../adapters/warehouse/bigquery/names';
import { withViews } from '../../../adapters/warehouse/bigquery/user-query';
import { compile } from '../../../domain/sql/compile';
import { bigqueryDialect } from '../../../domain/sql/dialects/bigquery';
import { integers } from '../../../domain/sql/relation';
import { bigQuerySettings } from '../../../domain/warehouse-config';
import { conditionsWithoutEquality } from '../../support/bigquery-statements';

describe('the settings', () => {
  it('never guess a project', () => {
    expect(() => bigQuerySettings({}, undefined)).toThrow('needs a Google Cloud project');
  });

  it.each([
    { labels: { Team: 'a' } },
    { maximumBytesBilled: 0 },
    { scratchDays: 1 },
    { datasetPrefix: 'a`' },
    { locaton: 'EU' },
  ])('refuse %j', (wrong) => {
    expect(() => bigQuerySettings({ project: 'acme', ...wrong }, undefined)).toThrow(Object.keys(wrong)[0]);
  });

  it('let nothing be written to a project that they do not name', () => {
    const settings = bigQuerySettings({ project: 'acme', projects: { a: 'acme-claims' } }, undefined);
    const placeOf = (project: string) => datasetIdOf({ project, name: 'gold_claims', owner: 'a' }, settings).projectId;
    expect(['a', 'acme-claims', '_shared'].map(placeOf)).toEqual(['acme-claims', 'acme-claims', 'acme']);
    expect(() => placeOf('applecare')).toThrow('No Google Cloud project is named for applecare');
  });
});

it.each([
  ['SELECT 1', 'SELECT 1'],
  ['SELECT * FROM `silver.a`', 'WITH `silver__a` AS (S)\nSELECT * FROM `silver__a`'],
  ['SELECT t.a, "a;" /* a; */ FROM t # a;', 'SELECT t.a, "a;" /* a; */ FROM t # a;'],
  ["SELECT '''it's; a''', 'a\\'; a'", "SELECT '''it's; a''', 'a\\'; a'"],
  ['WITH a AS (SELECT 1) SELECT * FROM a', 'WITH a AS (SELECT 1) SELECT * FROM a'],
  ['WITH RECURSIVE r AS (FROM a) FROM r;', 'WITH RECURSIVE `a` AS (G),\n  r AS (FROM a) FROM r'],
])('puts before %s the views that it names', (sql, expected) => {
  expect(
    withViews(sql, [
      { name: 'a', sql: 'G' },
      { name: 'silver.a', sql: 'S' },
    ]),
  ).toBe(expected);
});

it('tells a join that BigQuery can plan from one that it cannot', () => {
  const rows = integers(1, 2);
  const faults = (on: Parameters<typeof rows.matching<typeof rows.row>>[1]) =>
    conditionsWithoutEquality(compile(rows.matching(rows, on), bigqueryDialect, String)).length;
  expect(faults((left, right) => left.n.gt(0).and(right.n.plus(1).eq(left.n)))).toBe(0);
  expect(faults((left, right) => left.n.eq(1).and(left.n.lt(right.n)))).toBe(1);
  expect(faults((left, right) => left.n.eq(right.n).or(left.n.isNull()))).toBe(1);
});
