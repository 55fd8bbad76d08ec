import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetScan } from '../../../adapters/warehouse/duckdb/database';
import type { Warehouse } from '../../../adapters/warehouse/warehouse';
import { column, defineLayout, defineProcessor, type PipelineContext } from '../../../client';
import { model } from '../../../domain/pipeline/model';
import { count, listOf, sum } from '../../../domain/sql/aggregates';
import { compile } from '../../../domain/sql/compile';
import { duckdbDialect } from '../../../domain/sql/dialects/duckdb';
import { struct } from '../../../domain/sql/functions';
import { constantRows, integers, table } from '../../../domain/sql/relation';
import { openBigQuery, type TestBigQuery } from '../../support/bigquery';
import { writeFiles } from '../../support/folders';
import { openHome } from '../../support/work';

let bigquery: TestBigQuery;
let home: Awaited<ReturnType<typeof openHome>>;
const use = <T>(work: (warehouse: Warehouse) => Promise<T>) => home.work(({ warehouse }) => work(warehouse));
const goldOf = (owner: string, project = 'applecare') => ({ project, name: 'gold_claims', owner });
const silverOf = (owner: string) => ({ project: 'applecare', name: 'silver_claims', owner });
const idAt = (url: string) => {
  const [projectId, datasetId, tableId] = url.slice('bq://'.length).split('/');
  return { projectId, datasetId, tableId };
};

beforeAll(async () => {
  bigquery = await openBigQuery();
  home = await openHome(bigquery.config);
});
afterAll(() => bigquery?.stop());

describe('rows', () => {
  const columns = {
    text: 'text',
    n: 'integer',
    paid: 'money',
    units: 'decimal',
    x: 'float',
    day: 'date',
    at: 'timestamp',
    is: 'boolean',
  } as const;
  const rows = constantRows(columns, [
    {
      text: 'é"\n',
      n: 1,
      paid: '-9999999999999999.99',
      units: '0.000001',
      x: 0.1,
      day: '9999-12-31',
      at: '2024-01-05 01:02:03.000004',
      is: true,
    },
    { text: '', n: 2 },
  ]);

  it('come back from a load as they went in, read or downloaded', () =>
    home.work(async ({ warehouse, database, scratch, signal }) => {
      const path = scratch.path('parquet');
      await database.copy(compile(rows, duckdbDialect, String), path, signal);
      const readBack = (file: string) => database.read(`SELECT * FROM ${parquetScan([file])} ORDER BY n`, signal);
      const expected = await readBack(path);
      const tables = { t: await warehouse.adopt(path, 2, { dataset: silverOf('a'), name: 't', key: '1', columns }) };
      const stored = table('t', columns);
      expect(
        await warehouse.rows(
          stored.orderBy(({ n }) => [n]),
          tables,
        ),
      ).toEqual(expected);
      expect(await readBack((await warehouse.download(stored, tables)).path)).toEqual(expected);
      expect(
        await warehouse.download(
          stored.where(({ n }) => n.lt(0)),
          tables,
        ),
      ).toMatchObject({ rows: 0 });

      const nested = stored.groupBy(
        () => ({}),
        ({ n, day }) => ({ n: count(), days: listOf(struct({ day }), [n]) }),
      );
      expect(await readBack((await warehouse.download(nested, tables)).path)).toEqual([
        { n: 2, days: [{ day: '9999-12-31' }, { day: null }] },
      ]);
    }));

  it('of more parts than a statement may name are gathered first', () =>
    use(async (warehouse) => {
      const one = await warehouse.materialize(model('one', integers(1, 1)), {}, silverOf('a'));
      const many = await warehouse.union('many', Array(1101).fill(one), { n: 'integer' });
      const total = table('many', { n: 'integer' }).groupBy(
        () => ({}),
        ({ n }) => ({ total: sum(n) }),
      );
      expect((await warehouse.sqlOf(total, { many })).match(/SELECT \* FROM/g)).toHaveLength(12);
      expect(await warehouse.row(total, { many })).toEqual({ total: 1101 });
    }));
});

describe('a scratch table', () => {
  const make = () =>
    use(async (warehouse) => {
      const ref = await warehouse.materialize(model('step', integers(1, 3)), {}, goldOf('a'));
      return idAt((await warehouse.open(ref)).parts[0].url);
    });
  const daysLeft = async (id: ReturnType<typeof idAt>) =>
    Math.round(((await bigquery.analyst.tables.get(id)).expirationTime! - Date.now()) / 86_400_000);

  it('expires, is renewed when a run uses it again, and is made again when it is gone', async () => {
    const id = await make();
    expect(await daysLeft(id)).toBe(7);
    await bigquery.analyst.tables.change(id, { expirationTime: String(Date.now() + 3_600_000) });
    expect(await daysLeft(await make())).toBe(7);
    await bigquery.analyst.tables.remove(id);
    expect(await bigquery.analyst.tables.get(await make())).toMatchObject({ numRows: 3 });
  });
});

describe('a release', () => {
  const CLAIM = { partner: 'text', claim_id: 'text', service_from: 'date', paid: 'money' } as const;
  const NAMES = ['professional_claim', 'professional_line'];

  async function releaseOf(warehouse: Warehouse, partner: string, number: number, columns: object = CLAIM) {
    const rows = constantRows(columns as typeof CLAIM, [
      { partner, claim_id: 'c', service_from: '2024-01-05', paid: number },
    ]);
    const tables: Record<string, { url: string; rows: number }> = {};
    for (const name of NAMES) tables[name] = await warehouse.materialize(model(name, rows), {}, goldOf(partner));
    const views = [
      model(
        'paid',
        table(NAMES[0], CLAIM).select(({ partner, paid }) => ({ partner, paid })),
      ),
    ];
    return { number, ownerColumn: 'partner', tables, views };
  }
  const show = (partner: string, number: number, columns?: object) =>
    use((warehouse) => warehouse.showRelease(goldOf(partner), () => releaseOf(warehouse, partner, number, columns)));
  const shown = async (partner: string) => {
    const selects = [...NAMES, 'paid'].map(
      (name) => `SELECT paid FROM {gold_claims.${name}} WHERE partner = '${partner}'`,
    );
    return (await bigquery.read(selects.join(' UNION ALL '))).map(({ paid }) => Number(paid));
  };

  it("replaces its own partner's rows in every table and view, and no other's", async () => {
    await show('a', 1);
    await show('b', 7);
    await show('a', 2);
    expect([await shown('a'), await shown('b')]).toEqual([
      [2, 2, 2],
      [7, 7, 7],
    ]);
  });

  it('is made of tables that never expire', () =>
    use(async (warehouse) => {
      const { parts } = await warehouse.open((await releaseOf(warehouse, 'a', 1)).tables[NAMES[0]]);
      expect(await bigquery.analyst.tables.get(idAt(parts[0].url))).not.toHaveProperty('expirationTime');
    }));

  it('changes no table if its last one fails', () =>
    use(async (warehouse) => {
      const broken = await releaseOf(warehouse, 'a', 3);
      await warehouse.engine.remove((await warehouse.open(broken.tables[NAMES[1]])).parts, warehouse.attempt);
      await expect(warehouse.showRelease(goldOf('a'), async () => broken)).rejects.toMatchObject({
        name: 'InputError',
      });
      expect(await shown('a')).toEqual([2, 2, 2]);
    }));

  it('is not undone by a slower publisher of an older one', () =>
    use(async (warehouse) => {
      const answers = [await releaseOf(warehouse, 'a', 1), await releaseOf(warehouse, 'a', 4)];
      await warehouse.showRelease(goldOf('a'), async () => {
        if (answers.length === 2) await show('a', 4);
        return answers.shift();
      });
      expect([answers, await shown('a')]).toEqual([[], [4, 4, 4]]);
    }));

  it('may bring a new column', async () => {
    await show('b', 8, { ...CLAIM, added: 'text' });
    expect(await bigquery.read('SELECT count(added) AS n, count(*) AS m FROM {gold_claims.professional_line}')).toEqual(
      [{ n: 0, m: 2 }],
    );
  });

  it("refuses to replace the same partner's rows from another of its projects", async () => {
    const other = goldOf('a', bigquery.config.bigquery.project);
    await expect(use((warehouse) => warehouse.showRelease(other, async () => undefined))).rejects.toThrow(
      'needs another Google Cloud project',
    );
  });

  it('leaves alone a table that Burnish did not make', async () => {
    await bigquery.analyst.tables.ensure(bigquery.idOf('gold_claims.member'), {
      schema: { fields: [{ name: 'partner', type: 'STRING' }] },
    });
    const showing = use(async (warehouse) => {
      const release = await releaseOf(warehouse, 'a', 4);
      await warehouse.showRelease(goldOf('a'), async () => ({
        ...release,
        tables: { member: release.tables[NAMES[0]] },
      }));
    });
    await expect(showing).rejects.toThrow('Burnish did not make it');
  });
});

it("gives a view its own name, or its owner's before it where another has that", async () => {
  const show = (owner: string, n: number) =>
    use((warehouse) =>
      warehouse.showViews(silverOf(owner), async () => ({ models: [model('claims', integers(n, n))], tables: {} })),
    );
  await show('a', 1);
  await show('b', 2);
  await show('a', 3);
  await show('a', 4);
  expect(
    await bigquery.read('SELECT a.n AS a, b.n AS b FROM {silver_claims.claims} AS a, {silver_claims.b_claims} AS b'),
  ).toEqual([{ a: 4, b: 2 }]);
});

it("runs a pipeline's processor, from a file to a file", async () => {
  const folder = writeFiles({ 'in.csv': ['who,paid', 'a,1.10', 'a,2.20', 'b,much'] });
  const layout = defineLayout({ pattern: '*.csv', columns: { who: column.text(), paid: column.money() } });
  const totals = defineProcessor({
    name: 'totals',
    source: ({ readFile }: PipelineContext) => readFile(join(folder, 'in.csv'), layout),
    transform: (steps) => steps,
    async sink({ rows, rejects }, { store, writeFile }) {
      const stored = await store(
        'totals',
        rows.groupBy(
          ({ who }) => ({ who }),
          ({ paid }) => ({ paid: sum(paid) }),
        ),
      );
      return { written: await writeFile(join(folder, 'out.csv'), stored), rejected: rejects.rowCount };
    },
    output: (counts) => counts,
  });
  const pipelines = [{ name: 'mine', project: 'applecare', options: {}, flow: () => totals }];
  const { runJob } = await openHome({ ...bigquery.config, pipelines });
  expect(await runJob('pipeline', { pipeline: 'mine' })).toMatchObject({ output: { written: 1, rejected: 1 } });
  expect(readFileSync(join(folder, 'out.csv'), 'utf8').trim().split(/\r?\n/)).toEqual(['who,paid', 'a,3.30']);
  const { tables } = await bigquery.listingOf('pipelines_scratch');
  expect(tables).toMatchObject(Array(2).fill({ expirationTime: expect.any(String) }));
});

describe("a user's query", () => {
  const models = [model('member', integers(1, 3)), model('silver.member', integers(7, 7))];
  const query = async (sql: string) => (await use((warehouse) => warehouse.query([sql], models, {})))[0];

  it('knows the views by name, in its own WITH too, and leaves its texts alone', async () => {
    expect(
      await query(
        "-- why\nWITH top AS (SELECT max(n) AS n FROM Member) SELECT top.n, s.n AS m, 'silver.member;' AS t FROM top, silver.member AS s;",
      ),
    ).toEqual([{ n: 3, m: 7, t: 'silver.member;' }]);
  });

  it('sent only valid SQL so far', () => bigquery.expectValidSql());

  it.each(['DROP TABLE member', 'SELECT 1; DROP TABLE member', "EXPORT DATA OPTIONS (uri = 'gs://a/*') AS SELECT 1"])(
    'refuses %s',
    (sql) => expect(query(sql)).rejects.toThrow('Only one SELECT'),
  );

  it('reads no other table', () =>
    expect(
      query(`SELECT * FROM \`${Object.values(bigquery.idOf('gold_claims.professional_claim')).join('.')}\``),
    ).rejects.toThrow('cannot be read here'));

  it('says what is wrong with the SQL, and withholds what is wrong with a value', async () => {
    await expect(query('SELECT nonesuch FROM member')).rejects.toThrow('nonesuch');
    const failure = await query("SELECT CAST(CONCAT('MARKER', CAST(n AS STRING)) AS INT64) FROM member").catch(
      (error) => error,
    );
    expect(failure).toMatchObject({ name: 'InputError', message: expect.stringContaining('withheld') });
    expect(failure.message).not.toContain('MARKER');
  });
});
