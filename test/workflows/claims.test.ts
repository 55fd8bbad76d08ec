import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { smallDelivery } from '../support/applecare';
import { burnish, burnishJson, eventually } from '../support/command';
import { tempFolder, writeFiles } from '../support/folders';
import { allRuns, textOf } from '../support/history';
import { recordHistory, startTemporal } from '../support/temporal';

let temporal: Awaited<ReturnType<typeof startTemporal>>;
let worker: Awaited<ReturnType<typeof temporal.startWorker>>;
const home = join(tempFolder(), 'home');
const options = () => ({ home, env: temporal.env });
const said: string[] = [];

async function command(...words: string[]) {
  const result = await burnish(words, options());
  said.push(result.stdout, result.stderr);
  return result;
}

const start = (type: string, ...args: unknown[]) =>
  temporal.client.workflow.start(type, { workflowId: `${type}-${Math.random()}`, taskQueue: temporal.taskQueue, args });

// Every name and id in these files holds the marker, which must never turn up outside the warehouse.
const MARKER = 'ZQMARK';
const member = { MEMBER_ID: `${MARKER}-ID`, FIRST_NAME: `${MARKER}-FIRST`, LAST_NAME: `${MARKER}-LAST` };
const claim = { CLAIM_ID: `${MARKER}-CLAIM`, MEMBER_ID: member.MEMBER_ID, LOB: `${MARKER}-LOB`, PAID: '12.50' };
const from = writeFiles(smallDelivery('20240131', [claim], [member]));

beforeAll(async () => {
  temporal = await startTemporal();
  worker = await temporal.startWorker({ home });
});
afterAll(async () => {
  await worker.stop();
  await temporal.stop();
});

test('load and polish run as child workflows with readable labels', async () => {
  expect(await command('start-load', 'applecare', '--from', from)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('2 records = 2 loaded'),
  });
  const polish = await start('polish', { partner: 'applecare' });
  expect(await polish.result()).toMatchObject({ release: 1, published: true, paid: { professional: '12.50' } });

  const runs = await eventually(async () => {
    const listed = await allRuns(temporal.client);
    return (
      listed.every(({ status }) => status === 'COMPLETED') &&
      listed.some(({ type }) => type === 'persistGold') &&
      listed
    );
  });
  const labels = async (type: string) =>
    Promise.all(
      runs.filter((run) => run.type === type).map(async ({ handle }) => (await handle.describe()).staticSummary()),
    );
  expect((await labels('buildIndices')).sort()).toEqual(
    ['diagnosis', 'member', 'procedure', 'provider'].map((name) => `Build the ${name} index`),
  );
  expect(await labels('runTransformer')).toContain('Transform professional claims');
  expect(await labels('loadFile')).toContain('Load members_20240131.txt');
  for (const { type, handle } of runs) await recordHistory(handle, type);
});

test('a transformer starts only when the indices that it reads are done', async () => {
  const { history } = (await allRuns(temporal.client)).find(({ type }) => type === 'polish')!;
  const position = (
    event: 'startChildWorkflowExecutionInitiatedEventAttributes' | 'childWorkflowExecutionCompletedEventAttributes',
    name: string,
  ) => history.events!.findIndex((candidate) => textOf(candidate[event]).includes(`/${name}/`));
  const started = position('startChildWorkflowExecutionInitiatedEventAttributes', 'professional');
  for (const index of ['member-index', 'provider-index']) {
    expect(position('childWorkflowExecutionCompletedEventAttributes', index)).toBeGreaterThan(0);
    expect(position('childWorkflowExecutionCompletedEventAttributes', index)).toBeLessThan(started);
  }
});

test('a rerun finds nothing to do, and --detach gives the id of its workflow', async () => {
  const { workflowId } = await burnishJson(['run', 'applecare', '--from', from, '--detach'], options());
  const handle = temporal.client.workflow.getHandle(workflowId);
  expect(await handle.result()).toMatchObject({
    load: { files: [], known: 2 },
    polish: { release: 1, published: false },
  });
  await recordHistory(handle, 'runPartner');
});

test.each([
  ['polish', [], /There is no input\. The input is one JSON object, such as \{"partner":"applecare"\}/],
  ['polish', ['applecare'], /expected object.*such as \{"partner":"applecare"\}/],
  ['polish', [{ partner: 'applecar' }], /no partner "applecar"\. Did you mean "applecare"/],
  ['polish', [{ partner: 'applecare', shrad: '2024-01-31' }], /shrad/],
  ['runPartner', [{ partner: 'applecare' }], /from: .*such as/],
  ['persistGold', [], /one step of a job/],
])('%s with the input %j fails at once, and says what it wants', async (type, args, message) => {
  const handle = await start(type, ...args);
  await expect(handle.result()).rejects.toMatchObject({
    cause: { message: expect.stringMatching(message), nonRetryable: true },
  });
});

test('no name or id from a good or a bad record reaches a history, a log or an error', async () => {
  const bad = smallDelivery(
    '20240229',
    [
      { ...claim, PAID: `${MARKER}-AMOUNT` },
      { ...claim, CPT: `"${MARKER}|x` },
    ],
    [{ ...member, BIRTH_DATE: MARKER }],
  );
  const headless = { 'members_20240331.txt': bad['members_20240229.txt'].slice(1) };
  const conflicting = smallDelivery('20240430', [claim, { ...claim, PAID: '1.00', TRANS_TYPE: '' }], [member]);
  for (const files of [bad, headless, conflicting]) {
    expect(await command('run', 'applecare', '--from', writeFiles(files))).toMatchObject({ code: 1 });
  }
  const index = writeFiles({ 'index.csv': ['partner,partner_member_id,patient_id', `applecare,${MARKER},`] });
  expect(await command('members', 'import', join(index, 'index.csv'))).toMatchObject({ code: 1 });
  expect(await command('query', 'applecare', 'SELECT last_name::INTEGER FROM member')).toMatchObject({ code: 1 });

  const histories = textOf((await allRuns(temporal.client)).map(({ history }) => history));
  expect(histories).toContain('professional_20240229.txt');
  expect(worker.output.stderr).toContain('Activity failed');
  const records = readdirSync(home, { recursive: true })
    .map(String)
    .filter((path) => path.endsWith('.json'));
  const manifests = records.map((path) => readFileSync(join(home, path), 'utf8'));
  for (const text of [histories, worker.output.stdout, worker.output.stderr, ...said, ...manifests])
    expect(text).not.toContain(MARKER);
  expect(
    await burnishJson(
      ['query', 'applecare', `SELECT count(*) AS n FROM rejects WHERE raw LIKE '%${MARKER}%'`],
      options(),
    ),
  ).toEqual([{ n: 3 }]);
});

test('only the owner can read anything in the home', () => {
  const paths = ['', ...readdirSync(home, { recursive: true }).map(String)];
  expect(paths.length).toBeGreaterThan(50);
  expect(paths.filter((path) => statSync(join(home, path)).mode & 0o077)).toEqual([]);
});
