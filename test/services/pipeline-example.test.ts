import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { burnish, burnishJson } from '../support/command';
import { ROOT, tempFolder } from '../support/folders';
import { recordHistory, startTemporal } from '../support/temporal';

const place = {
  home: tempFolder(),
  cwd: tempFolder(),
  env: { BURNISH_CONFIG: join(ROOT, 'examples/member-spend/burnish.config.ts') },
};
let temporal: Awaited<ReturnType<typeof startTemporal>>;
let worker: Awaited<ReturnType<typeof temporal.startWorker>>;

beforeAll(async () => {
  temporal = await startTemporal();
  worker = await temporal.startWorker({ ...place, cwd: tempFolder() });
  await burnishJson(['generate', 'applecare', '--to', 'drop', '--lines', '300'], place);
});
afterAll(async () => {
  await worker.stop();
  await temporal.stop();
});

const start = (workflowId: string, args: unknown[]) =>
  temporal.client.workflow.start('runPipeline', { workflowId, taskQueue: temporal.taskQueue, args });

test("the example's own steps follow gold, and load and polish fan out as ever", async () => {
  const words = ['pipeline', 'run', 'member-spend', '--from', 'drop', '--to=spend.csv', '--debug-steps', 'steps'];
  const { output } = await burnishJson(words, { ...place, env: { ...place.env, ...temporal.env } });

  const [header, ...lines] = readFileSync(join(place.cwd, 'spend.csv'), 'utf8').trim().split('\n');
  expect([header, lines.length]).toEqual(['member_id,claims,paid,months', output.members]);
  const [{ paid }] = await burnishJson(
    ['query', 'applecare', 'SELECT sum(paid_amount) paid FROM professional_claim'],
    place,
  );
  const cents = lines.reduce((sum, line) => sum + Math.round(Number(line.split(',')[2]) * 100), 0);
  expect(cents).toBeGreaterThan(0);
  expect((cents / 100).toFixed(2)).toBe(paid);

  const types = new Set<string>();
  for await (const { type } of temporal.client.workflow.list()) types.add(type);
  expect([...types]).toEqual(expect.arrayContaining(['runPipeline', 'loadFile', 'buildIndices', 'runTransformer']));
  expect(readdirSync(join(place.cwd, 'steps/spend'))).toEqual(['01-paid-claims.jsonl', '02-per-member.jsonl']);
  expect(readdirSync(join(place.cwd, 'steps/polish-applecare')).length).toBeGreaterThan(1);
}, 300_000);

test("it starts from one JSON object, as the Temporal UI's form sends", async () => {
  const options = { from: join(place.cwd, 'drop'), to: join(place.cwd, 'again.csv') };
  const handle = await start('from-the-form', [{ pipeline: 'member-spend', options }]);
  expect(await handle.result()).toMatchObject({ pipeline: 'member-spend', output: { to: options.to } });
  expect(readFileSync(options.to, 'utf8')).toBe(readFileSync(join(place.cwd, 'spend.csv'), 'utf8'));
  await recordHistory(handle, 'runPipeline');
}, 300_000);

test('an empty form fails, and says what is wanted', async () => {
  await expect((await start('empty', [])).result()).rejects.toMatchObject({
    cause: { message: expect.stringContaining('"pipeline":"studies"') },
  });
});

test.each([
  [['member-spent'], 'Did you mean "member-spend"?'],
  [['member-spend', '--form=postgres://u:secret@h'], 'Did you mean "--from"?'],
  [['member-spend', '--from', '--to', 'x.csv'], '--from needs a value'],
])('pipeline run %j is wrong usage', async (words, message) => {
  const { code, stderr } = await burnish(['pipeline', 'run', ...words], place);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toContain('secret');
});

test('the list has both your pipelines and the built-in one', async () => {
  expect(await burnishJson(['pipeline', 'list'], place)).toMatchObject([{ name: 'member-spend' }, { name: 'studies' }]);
});
