import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { burnish, burnishJson } from '../../support/command';
import { compileAsUser } from '../../support/compile';
import { describePublicData, type Files, ROOT, tempFolder, writeFiles } from '../../support/folders';

jest.setTimeout(600_000);

async function init(from: string, cwd = tempFolder()) {
  const result = await burnishJson(['init', 'acme', '--from', from], { cwd });
  const source = result.files.map((path: string) => readFileSync(join(cwd, path), 'utf8')).join('\n');
  return { ...result, cwd, source };
}

const projects: string[] = [];
const sampled = async (files: Files | string) => {
  const from = typeof files === 'string' ? files : writeFiles(files);
  const made = await init(from);
  projects.push(made.cwd);
  return { ...made, from };
};

for (const set of ['rif', 'synthea']) {
  describePublicData(set, `init on ${set}`, (folder) => {
    test('every row loads unedited, and gold is published', async () => {
      const { cwd, source } = await sampled(folder);
      const lines = readdirSync(folder).flatMap((name) =>
        readFileSync(join(folder, name), 'utf8').trimEnd().split('\n').slice(1),
      );
      const { load, polish } = await burnishJson(['run', 'acme', '--from', folder, '--direct'], { cwd });
      expect(load.account).toEqual({ read: lines.length, loaded: lines.length, rejected: 0, skipped: 0 });
      expect(polish.rows.professional_claim).toBeGreaterThan(0);
      expect(source).not.toContain('gave no release');
      const values = new Set(
        lines.flatMap((line) => line.split(/[|,]/)).filter((value) => value.length > 5 && /\d/.test(value)),
      );
      expect([...values].filter((value) => source.includes(value))).toEqual([]);
    });
  });
}

test('the guide can be followed', async () => {
  const guide = readFileSync(join(ROOT, 'docs/add-a-partner.md'), 'utf8');
  const blocks = (language: string) =>
    [...guide.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map((found) => found[1]);
  const [members, claims] = blocks('csv');
  const { cwd, from, source } = await sampled({ 'members_20240131.csv': members, 'claims_20240131.csv': claims });
  expect(source).toMatch(/QUESTION: Is it MM\/dd\/yyyy or dd\/MM\/yyyy.*\n *DOS:/);

  const [translations, ownTest] = blocks('ts');
  const [sex, status] = translations.split('\n');
  const read = (name: string) => readFileSync(join(cwd, 'partners/acme', name), 'utf8');
  const edited = read('index.ts')
    .replace('mapTo }', 'mapTo, sql }')
    .replace(/\/\/ sex: .*/, sex)
    .replace(/\/\/ status: .*/, status);
  writeFiles({ 'index.ts': edited, 'acme.test.ts': read('acme.test.ts') + ownTest }, join(cwd, 'partners/acme'));
  expect(await burnish(['test'], { cwd })).toMatchObject({ code: 0, stdout: expect.stringContaining('pass 2') });
  const checked = await burnishJson(['check', 'acme', '--from', from], { cwd });
  expect(checked).toMatchObject({ ok: true, paid: { professional: '105.50' } });

  const drifted = writeFiles({
    'members_20240229.csv': members.replace('DOB', 'DOB_'.repeat(2)),
    'claims_20240229.csv': claims.replaceAll('\n', ',EXTRA\n').replace('92.40', 'secret'),
  });
  const { code, stdout } = await burnish(['check', 'acme', '--from', drifted], { cwd });
  expect(code).toBe(1);
  for (const finding of [
    /no column DOB/,
    /column EXTRA is not in the layout/,
    /1 +claims_20240229.csv +PAID_AMT +not an amount/,
    /professional_claim: 2 rows/,
  ])
    expect(stdout).toMatch(finding);
  expect(stdout).not.toContain('secret');
  expect(existsSync(join(cwd, '.burnish'))).toBe(false);

  expect(await burnish(['init', 'acme', '--from', from], { cwd })).toMatchObject({ code: 1 });
  expect(read('index.ts')).toBe(edited);
  writeFiles(
    { 'failing.test.ts': "import { test } from 'node:test';\ntest('fails', () => { throw new Error(); });" },
    cwd,
  );
  expect(await burnish(['test', 'failing.test.ts'], { cwd })).toMatchObject({ code: 1 });
});

test('odd samples load whole, give away no value, and pass the test that is written for them', async () => {
  const { cwd, source, layouts, warnings } = await sampled({
    'people.txt': ['Zelda|Quimby|Peoria', 'Yorick|Voss|Tulsa'],
    'visits.csv': ['K7781,Xanthe,2024-01-05,17.25', 'K7782,Wilbur,2024-01-06,18.75'],
    'fixed_202401.dat': ['A77710000123', 'A77720000456'],
    'results.jsonl': ['{"member_id":"Q991","test_name":"Sodium","result":"141"}'],
    'odd.csv': [
      '"it\'s ""*/""",2nd name,patient,constructor,Paid $,Seen date',
      'a,b,Q991,c,"$1,204.00",NULL',
      'a,b,Q991,c,unpaid,20240131',
    ],
    'rx_20240131.csv': ['claim_id,member_id,ndc,paid', 'R771,Q991,00002751001,5.55', 'R771,Q991,00002751001,6.66'],
    'README.md': 'About these files',
  });
  expect(layouts.reduce((sum: number, { account }: { account: { loaded: number } }) => sum + account.loaded, 0)).toBe(
    11,
  );
  expect(warnings).toEqual([expect.stringContaining('README.md')]);
  expect(source).not.toMatch(/Zelda|Quimby|Xanthe|K778|A777|Q991|Sodium|unpaid|R771/);
  expect(source).toContain('// paid_amount: row.paid');
  expect(await burnish(['test'], { cwd })).toMatchObject({ code: 0 });
});

test('a mapping that would stop the release is turned off, and a configuration is left as it is', async () => {
  const cwd = writeFiles({ 'burnish.config.ts': 'export default {};' });
  const header = 'claim_id,member_id,claim_paid';
  const from = writeFiles({
    'claims_20240131_1.csv': [header, 'C1,M1,5.00'],
    'claims_20240131_2.csv': [header, 'C1,M1,6.00'],
    'members_20240131.csv': ['member_id,dob', 'M1,1980-01-31'],
  });
  const { layouts, inConfig, warnings, source } = await init(from, cwd);
  expect({ layouts, inConfig, warnings }).toMatchObject({
    layouts: [{ targets: [] }, { targets: ['member'] }],
    inConfig: false,
    warnings: [],
  });
  expect(source).toContain("// mapTo('professional_claim'");
  expect(readFileSync(join(cwd, 'burnish.config.ts'), 'utf8')).toBe('export default {};');
});

test('all that was written compiles under strict settings', () => {
  expect(projects.length).toBeGreaterThan(1);
  expect(compileAsUser(projects)).toEqual({ stdout: '', status: 0 });
});

test('plan shows each step after those it needs, in the SQL of either engine', async () => {
  const { steps } = await burnishJson(['plan', 'applecare']);
  const seen: string[] = [];
  for (const { name, needs } of steps) {
    expect(seen).toEqual(expect.arrayContaining(needs));
    seen.push(name);
  }
  expect(JSON.stringify(steps)).toContain('FROM \\"silver.members\\"');
  const { stdout } = await burnish(['plan', 'applecare', '--engine', 'bigquery', '--step', 'members']);
  expect(stdout).toContain('FROM `silver.members`');
  expect(await burnish(['plan', 'applecare', '--step', 'membres'])).toMatchObject({ code: 2 });
});
