// The package as a user gets it: installed outside the checkout, from a tarball and from a git URL.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT, tempFolder, writeFiles } from '../support/folders';
import { installed } from '../support/servers/process';

jest.setTimeout(900_000);

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(reg|ca))|TEMPORAL_|BURNISH_HOME)/.test(name)),
);

async function sh(cwd: string, line: string, nodeFolder = '') {
  const PATH = [nodeFolder, join(cwd, 'node_modules/.bin'), env.PATH].filter(Boolean).join(':');
  const run = promisify(execFile)('sh', ['-ec', line], { cwd, env: { ...env, PATH }, maxBuffer: 2 ** 26 });
  return (await run.catch((error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`)))).stdout;
}

const USER_PROJECT = {
  'package.json': '{"private":true}',
  'tsconfig.json': '{"compilerOptions":{"strict":true,"module":"nodenext","types":["node"],"outDir":"out"}}',
  'acme.ts': `
    import { column, defineLayout, definePartner, mapTo } from 'burnish';
    const claims = defineLayout({ pattern: 'claims_{yyyyMMdd}.csv', columns: { ID: column.claimId(), MEMBER: column.memberId(), PAID: column.money() } });
    export const acme = definePartner({
      name: 'acme',
      layouts: { claims },
      transformers: (silver) => [mapTo('professional_claim', silver.claims, (row) => ({ claim_id: row.ID, member_id: row.MEMBER, paid_amount: row.PAID }))],
    });`,
  'burnish.config.ts': `import { defineConfig } from 'burnish'; import { acme } from './acme'; export default defineConfig({ partners: [acme] });`,
  'acme.test.ts': `
    import assert from 'node:assert'; import { test } from 'node:test'; import { testPartner } from 'burnish'; import { acme } from './acme';
    test('paid', async () => assert.equal((await testPartner(acme, { files: 'drop' })).gold.professional_claim[0]?.paid_amount, '12.50'));`,
  'drop/claims_20240131.csv': ['ID,MEMBER,PAID', 'C1,M1,12.50'],
};

/** The checkout's files, committed or not, as a repository of their own, so that packing cannot disturb other tests. */
let source: string;
beforeAll(async () => {
  source = tempFolder();
  const files = (await sh(ROOT, 'git ls-files -z --cached --others --exclude-standard')).split('\0');
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(source, file));
  await sh(source, 'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test');
});

const PUBLISHED = /release 1 of applecare.*published/;

describe('from a tarball', () => {
  const project = writeFiles(USER_PROJECT);
  beforeAll(async () => {
    symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
    await sh(source, `npm pack --silent --pack-destination '${project}'`);
    await sh(project, 'npm install --prefer-offline --no-audit --no-fund ./burnish-*.tgz typescript@6 @types/node@20');
  });

  test('it holds no tests, fixtures or paths of the machine that built it', async () => {
    const folder = join(project, 'node_modules/burnish');
    expect(
      readdirSync(folder)
        .filter((name) => !['node_modules', 'examples'].includes(name))
        .sort(),
    ).toEqual(['LICENSE', 'README.md', 'dist', 'docs', 'package.json']);
    expect(await sh(folder, `grep -rlF '${source}' . || true`)).toBe('');
  });

  test("a user's typed partner compiles", async () => expect(await sh(project, 'tsc')).toBe(''));

  test.each([
    ['this Node', () => ''],
    ['Node 24', () => join(installed('node-24'), 'node_modules/node/bin')],
  ])('on %s the demo runs, and the partner runs and passes its test', async (_, nodeFolder) => {
    const home = tempFolder();
    expect(await sh(project, `burnish demo --home '${home}'`, nodeFolder())).toMatch(PUBLISHED);
    expect(await sh(project, `client run acme --from drop --home '${home}'`, nodeFolder())).toMatch(
      /professional_claim +1 +12\.50/,
    );
    expect(await sh(project, 'node --test --test-reporter tap out/acme.test.js', nodeFolder())).toContain('# pass 1');
  });
});

test('from a git URL, the demo runs', async () => {
  const project = writeFiles(USER_PROJECT);
  await sh(project, `npm install --prefer-offline --no-audit --no-fund 'git+file://${source}'`);
  expect(await sh(project, 'burnish demo')).toMatch(PUBLISHED);
});
