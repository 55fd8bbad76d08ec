import { silverTables } from '../../../activities/claims/silver';
import { fieldsOf } from '../../../adapters/warehouse/bigquery/tables';
import { EMPTY_LEDGER } from '../../../domain/claims/deliveries';
import type { Partner } from '../../../domain/claims/partner';
import { polishGraph } from '../../../domain/claims/polish/graph';
import { fileKindsOf } from '../../../domain/cleanse/formats';
import { cleanseModels } from '../../../domain/cleanse/models';
import { rejectsTable, rowsTable } from '../../../domain/cleanse/normalise';
import { tally } from '../../../domain/cleanse/outputs';
import { BUILT_IN_SOURCES } from '../../../domain/cleanse/sources';
import { dateOrderEvidence, numberSample } from '../../../domain/cleanse/spelling';
import { loadedSchema } from '../../../domain/layout/layout';
import { REJECT_FIELDS } from '../../../domain/layout/rejects';
import type { AnyModel } from '../../../domain/pipeline/model';
import { compile } from '../../../domain/sql/compile';
import { bigqueryDialect } from '../../../domain/sql/dialects/bigquery';
import type { Schema } from '../../../domain/sql/kinds';
import { type AnyRelation, schemaOfRelation, table } from '../../../domain/sql/relation';
import { payer } from '../../domain/claims/payer';
import { openBigQuery, REAL_PROJECT, type TestBigQuery } from '../../support/bigquery';
import { conditionsWithoutEquality } from '../../support/bigquery-statements';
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

  // What the other suites send is analysed there. These are the statements that none of them sends.
  const sqlOf = (query: AnyRelation) => compile(query, bigqueryDialect, bigqueryDialect.quoteIdentifier);
  const schemasOf = (models: AnyModel[]) =>
    Object.fromEntries(models.map(({ name, query, columns }) => [name, columns ?? schemaOfRelation(query)]));
  async function expectValid(queries: AnyRelation[], schemas: Record<string, Schema>) {
    expect(queries.length).toBeGreaterThan(0);
    for (const query of queries) {
      await zeta.analyze(sqlOf(query), Object.fromEntries(query.inputs.map((name) => [name, fieldsOf(schemas[name])])));
      expect(conditionsWithoutEquality(sqlOf(query))).toEqual([]);
    }
  }

  it('accepts the rule for versions that no built-in partner has', async () => {
    const modelsOf = (partner: Partner) => {
      const { groups, proof } = polishGraph(partner, '2024-01-31');
      return [...groups.flatMap((group) => group.models), ...proof.models];
    };
    const partner = payer({ versions: { facility: 'pointer' } });
    const models = modelsOf(partner);
    const usual = new Set(modelsOf(payer()).map(({ query }) => sqlOf(query)));
    const silver = await silverTables(
      partner,
      { ledger: EMPTY_LEDGER, memberIndex: undefined },
      async (_name, _refs, columns) => columns,
    );
    await expectValid(
      models.map(({ query }) => query).filter((query) => !usual.has(sqlOf(query))),
      { ...silver, ...schemasOf(models) },
    );
  });

  it.each(BUILT_IN_SOURCES)('accepts the statements that cleanse $name', async (source) => {
    const batch = { customer: 'a', source: 'a', activityType: 'a', layoutFormat: 'a', batch: 'a', batchDate: null };
    const models = cleanseModels(source, batch);
    const schemas = schemasOf(Object.values(models));
    const queries: (AnyRelation | undefined)[] = Object.values(models).map(({ query }) => query);
    for (const { name, layout, columns } of fileKindsOf(source)) {
      schemas[rowsTable(name)] = loadedSchema(layout);
      schemas[rejectsTable(name)] = { ...loadedSchema(layout), ...REJECT_FIELDS };
      const rows = table(rowsTable(name), loadedSchema(layout));
      queries.push(dateOrderEvidence(rows, columns, 'MM/dd/yyyy'), numberSample(rows, columns));
    }
    await expectValid(
      [...queries.filter((query) => query !== undefined), tally(source, models.cleansed.table)],
      schemas,
    );
  });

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
