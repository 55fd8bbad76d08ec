// The package as a user gets it: installed outside the checkout, from a tarball and from a git URL.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { buildWithTypes } from '../support/compile';
import { ROOT, tempFolder, writeFiles } from '../support/folders';
import { installed } from '../support/servers/process';

jest.setTimeout(600_000);

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(reg|ca))|TEMPORAL_|BURNISH_HOME)/.test(name)),
);

async function sh(cwd: string, line: string, nodeFolder = dirname(process.execPath)) {
  const PATH = [nodeFolder, join(cwd, 'node_modules/.bin'), env.PATH].join(':');
  const run = promisify(execFile)('sh', ['-ec', line], { cwd, env: { ...env, PATH }, maxBuffer: 2 ** 26 });
  return (await run.catch((error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`)))).stdout;
}

const USER_PROJECT = {
  'package.json': '{"private":true}',
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      ...{ strict: true, module: 'nodenext', outDir: 'out', lib: ['es2023'], skipDefaultLibCheck: true },
      ...{ types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] },
    },
  }),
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

const INSTALL = 'npm install --prefer-offline --no-audit --no-fund';
const NODES = {
  [`Node ${process.versions.node}`]: () => dirname(process.execPath),
  'Node 24': () => join(installed('node-24'), 'env/bin'),
};
const projects = { 'a git URL': writeFiles(USER_PROJECT), 'a tarball': writeFiles(USER_PROJECT) };
const source = tempFolder();

beforeAll(async () => {
  // The checkout's files, committed or not, as a repository of their own, so that packing cannot disturb other tests.
  const files = (await sh(ROOT, 'git ls-files -z --cached --others --exclude-standard')).split('\0');
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(source, file));
  await sh(source, 'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test');
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
  // The git URL is built from nothing, and the tarball is packed from a checkout that has been built.
  buildWithTypes();
  cpSync(join(ROOT, 'dist'), join(source, 'dist'), { recursive: true });

  const { 'a git URL': fromGit, 'a tarball': fromTarball } = projects;
  await Promise.all([
    sh(fromGit, `${INSTALL} 'git+file://${source}'`),
    sh(source, `npm pack --silent --pack-destination '${fromTarball}'`),
  ]);
  // The dependencies are the same, and npm keeps those that it finds in place.
  await sh(
    fromTarball,
    `cp -al '${fromGit}/node_modules' . && rm -r node_modules/burnish node_modules/.package-lock.json`,
  );
  await sh(fromTarball, `${INSTALL} ./burnish-*.tgz`);
});

describe.each(Object.entries(projects))('from %s', (_, project) => {
  test('it holds no tests, fixtures or paths of the machine that built it', async () => {
    const folder = join(project, 'node_modules/burnish');
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
      (path) => !/^node_modules/.test(path),
    );
    expect(files.filter((path) => !path.includes('/')).sort()).toEqual([
      'LICENSE',
      'README.md',
      'dist',
      'docs',
      'examples',
      'package.json',
    ]);
    expect(files.filter((path) => /(^|\/)(test|fixtures|bench)(\/|$)|\.test\./.test(path))).toEqual([]);
    expect(await sh(folder, `grep -rlF -e '${ROOT}/' -e '${source}' -e git-clone . || true`)).toBe('');
  });

  test("a user's typed partner compiles, and so do the package's declarations", async () => {
    expect(await sh(project, `node '${require.resolve('typescript/bin/tsc')}'`)).toBe('');
  });

  test.each(Object.entries(NODES))(
    'on %s the demo runs, and the partner runs and passes its test',
    async (name, node) => {
      const home = tempFolder();
      const run = (line: string) => sh(project, line, node());
      expect(`Node ${await run('node -p process.versions.node')}`).toContain(name);
      const [demo, acme, tests] = await Promise.all([
        run(`burnish demo --home '${home}'`),
        run(`client run acme --from drop --direct --home '${home}'`),
        run('node --test --test-reporter tap out/acme.test.js'),
      ]);
      expect(demo).toMatch(/release 1 of applecare.*published/);
      expect(acme).toMatch(/professional_claim +1 +12\.50/);
      expect(tests).toContain('# pass 1');
    },
  );
});

describe('a job whose optional client is missing', () => {
  const project = projects['a tarball'];
  // It stands where each job's server would, so that a client that is there after all reaches nothing else.
  const server = createServer((socket) => socket.destroy());
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    await sh(
      project,
      'burnish generate cdc --to events.jsonl --events 2 && burnish generate study --to study --participants 2',
    );
  });
  afterAll(() => void server.close());

  const STUDIES = 'pipeline run studies --direct --ontology study/ontology.obo';
  test.each([
    ['@confluentinc/kafka-javascript', 'serve --no-auth --port 0 --brokers HOST'],
    ['@confluentinc/kafka-javascript', 'cdc member --direct --from kafka://HOST/members'],
    ['mongodb', 'cdc member --direct --from events.jsonl --to mongodb://HOST/people'],
    ['pg pg-copy-streams', `${STUDIES} --from postgres://me@HOST/portal --to documents`],
    ['@opensearch-project/opensearch', `${STUDIES} --from study --to http://HOST`],
  ])('says to install %s: %s', async (names, words) => {
    const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
    const said = await sh(project, `burnish ${words.replace('HOST', host)} 2>&1 || echo "exit $?"`);
    expect(said).toMatch(new RegExp(`npm install ${names}\\b.*\nexit 1\n$`));
  });
});
