import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { smallDelivery } from '../support/applecare';
import { burnish, burnishJson, eventually, startBurnish } from '../support/command';
import { ROOT, tempFolder, writeFiles } from '../support/folders';

const from = writeFiles(
  smallDelivery('20240131', [
    { CLAIM_ID: 'C1', PAID: '12.50', FROM_DATE: '01/02/2024' },
    { CLAIM_ID: 'C2', MEMBER_ID: 'M2' },
  ]),
);

test('the demo needs no set-up and prints what the README shows, and start-polish works after it', async () => {
  const cwd = tempFolder();
  const demo = await burnish(['demo'], { cwd });
  expect(demo).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(
      /0 rejected[^]*release 1 of applecare[^]*professional_claim +[\d,]+ +[\d,]+\.\d\d[^]*Next:/,
    ),
  });
  const [, shown] = /The demo prints:\s+```\n([^`]+)```/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))!;
  expect(demo.stdout).toContain(shown);
  expect(existsSync(join(cwd, '.burnish/temporal/server.db'))).toBe(true);
  expect(await burnishJson(['start-polish', 'applecare'], { cwd })).toMatchObject({ release: 1, published: false });

  const sql = `SELECT (SELECT count(*) FROM information_schema.tables WHERE table_name LIKE '%_nested') AS views,
    (SELECT sum(len(lines)) FROM professional_nested) = (SELECT count(*) FROM professional_line) AS lines,
    (SELECT sum(len(procedures)) FROM facility_nested) = (SELECT count(*) FROM claim_procedure) AS procedures,
    (SELECT sum(len(attribution)) FROM member_nested) = (SELECT count(*) FROM attribution) AS attribution`;
  expect(await burnishJson(['query', 'applecare', sql], { cwd })).toEqual([
    { views: 3, lines: true, procedures: true, attribution: true },
  ]);
  expect(readdirSync(join(cwd, '.burnish/scratch'))).toEqual([]);
});

describe('a home', () => {
  // A glob, a quote and a hive partition, none of which may mean anything.
  const home = join(tempFolder(), "o'brien [1]*", 'year=2024');
  const query = (sql: string, ...flags: string[]) => burnishJson(['query', 'applecare', sql, ...flags], { home });
  const polish = (...flags: string[]) => burnishJson(['start-polish', 'applecare', '--direct', ...flags], { home });

  test('has silver to query before any release', async () => {
    await burnishJson(['start-load', 'applecare', '--from', from, '--direct'], { home });
    expect(
      await query(
        'SELECT PAID, FROM_DATE, identifier.record_number, patient.patient_id IS NULL AS unknown FROM silver.professional ORDER BY 3',
      ),
    ).toEqual([
      { PAID: '12.50', FROM_DATE: '2024-01-02', record_number: 1, unknown: false },
      { PAID: null, FROM_DATE: null, record_number: 2, unknown: true },
    ]);
    expect(await burnish(['query', 'applecare', 'FROM member'], { home })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no release'),
    });
  });

  test('sends gold to another project, and keeps staging apart', async () => {
    expect(await polish('--destination-project', 'sandbox')).toMatchObject({ project: 'sandbox', release: 1 });
    expect(await query('SELECT sum(paid_amount) AS paid FROM professional_claim', '--project', 'sandbox')).toEqual([
      { paid: '12.50' },
    ]);
    const staging = await burnish(['start-polish', 'applecare', '--direct', '--env', 'staging'], { home });
    expect(staging).toMatchObject({ code: 1, stderr: expect.stringContaining('project applecare-staging') });
  });

  test('takes an import of members at the next polish, which only amends the claims', async () => {
    expect((await polish()).warnings).toContain('Members who are not in the member index: 1 (not_in_member_index)');
    const parts = () => readdirSync(join(home, 'projects/applecare/gold_claims/applecare/parts'));
    const before = parts();
    const index = ['partner,partner_member_id,patient_id', 'applecare,M1,p1', 'applecare,M2,p2', 'other,M1,p9'];
    const file = join(writeFiles({ 'index.csv': index }), 'index.csv');
    expect(await burnishJson(['members', 'import', file], { home })).toEqual({ read: 3, changed: 3 });
    expect(await burnishJson(['members', 'import', file], { home })).toEqual({ read: 3, changed: 0 });
    expect(await polish()).toMatchObject({ release: 2 });
    expect(await query('SELECT patient_id FROM member ORDER BY 1')).toEqual([
      { patient_id: 'p1' },
      { patient_id: 'p2' },
    ]);
    const rebuilt = parts()
      .filter((name) => !before.includes(name))
      .map((name) => name.split('-')[0]);
    expect(rebuilt).toContain('member');
    expect(rebuilt).toContain('professional.renewed');

    writeFileSync(file, [...index, 'applecare,M1,p3'].join('\n'));
    expect(await burnish(['members', 'import', file], { home })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('records 1 and 4'),
    });
  });

  test('lets a query read its tables and nothing else', async () => {
    const target = join(tempFolder(), 'out.csv');
    for (const sql of [`COPY member TO '${target}'`, `FROM read_text('${__filename}')`]) {
      expect(await burnish(['query', 'applecare', sql], { home })).toMatchObject({ code: 1, stdout: '' });
    }
    expect(existsSync(target)).toBe(false);
  });
});

test.each([
  [['run', 'applecare'], /--from/],
  [['start-polish', 'nobody', '--direct'], /no partner "nobody"/],
  [['start-polish', 'applecare', '--shard', '2024-02-30'], /date such as/],
  [['start-polish', 'applecare', '--detach'], /burnish dev/],
  [['query', 'applecare', 'SELECT 1', '--project', '../x'], /--project/],
])('%j is wrong usage', async (words, message) => {
  const { code, stdout, stderr } = await burnish([...words, '--json']);
  expect(code).toBe(2);
  expect(stderr).toMatch(message);
  expect(JSON.parse(stdout).error).toMatch(message);
});

test("a user's partner comes from their configuration, and Ctrl-C cancels its run", async () => {
  // The check is a query that would take hours.
  const config = `
    import { column, defineConfig, defineLayout, definePartner, mapTo, sql } from 'burnish';
    const members = defineLayout({ pattern: '*.csv', columns: { ID: column.memberId(), SEEN: column.date() } });
    const endless = sql.raw('boolean')\`(SELECT max(hash(i)) FROM range(1000000000000) AS t(i)) = 0\`;
    export default defineConfig({ partners: [definePartner({
      name: 'acme', layouts: { members }, undatedShard: { latestIn: ['members', 'SEEN'] },
      checks: [{ name: 'slow', about: 'Slow', failing: (gold) => gold.member.where(() => endless) }],
      transformers: (silver) => [mapTo('member', silver.members, (row) => ({ member_id: row.ID }))],
    })] });`;
  const cwd = writeFiles({
    'burnish.config.ts': config,
    'drop/members.csv': ['ID,SEEN', 'A,2024-03-01', 'B,2024-05-06'],
  });
  const run = startBurnish(['run', 'acme', '--from', 'drop'], { cwd });
  const tables = join(cwd, '.burnish/projects/acme/gold_claims/acme/tables');
  await eventually(
    () =>
      run.child.exitCode !== null ||
      (existsSync(tables) && readdirSync(tables).some((name) => name.startsWith('pharmacy.tally'))),
  );
  expect(await run.stop('SIGINT')).toMatchObject({ code: 1, stderr: expect.stringContaining('cancelled') });
  expect(existsSync(join(tables, '../releases'))).toBe(false);
  expect(readdirSync(join(cwd, '.burnish/scratch'))).toEqual([]);
  expect(await burnishJson(['query', 'acme', 'SELECT DISTINCT identifier.shard FROM silver.members'], { cwd })).toEqual(
    [{ shard: '2024-05-06' }],
  );
});

test('a home of a newer format is refused, and left untouched', async () => {
  const home = writeFiles({ 'home.json': '{"format":99}' });
  expect(await burnish(['run', 'applecare', '--from', from], { home })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Upgrade Burnish'),
  });
  expect(readdirSync(home)).toEqual(['home.json']);
});
