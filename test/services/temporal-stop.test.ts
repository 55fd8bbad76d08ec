import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../support/command';
import { tempFolder, writeFiles } from '../support/folders';
import { freePort } from '../support/servers/process';
import { startTemporal } from '../support/temporal';

// Each step notes which worker took it. On the worker `first`, `slow` waits for a file or runs a query that takes hours.
const config = `
  import { appendFileSync, existsSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { column, defineConfig, defineLayout, definePipeline, defineProcessor, sequence, sql } from 'burnish';
  const layout = defineLayout({ pattern: '*.csv', columns: { N: column.integer() } });
  const endless = sql.raw('boolean')\`(SELECT max(hash(i)) FROM range(1000000000000) AS t(i)) = 0\`;
  const step = (name, work) => defineProcessor({
    name,
    source: (context) => context.readFile('rows.csv', layout),
    transform: (steps) => steps,
    async sink({ rows }, context) {
      appendFileSync('log', name + ' on ' + process.env.WORKER + '\\n');
      if (process.env.WORKER === 'first') await work?.(rows, context);
    },
    output: () => ({ done: true }),
  });
  const pipeline = (name, work) => definePipeline({ name, options: {}, flow: () => sequence(step('slow', work), step('next')) });
  export default defineConfig({ pipelines: [
    pipeline('waits', async (_rows, { signal }) => { while (!existsSync('go')) await sleep(20, undefined, { signal }); }),
    pipeline('queries', (rows, { store }) => store('never', rows.where(() => endless))),
  ] });`;

let temporal: Awaited<ReturnType<typeof startTemporal>>;
beforeAll(async () => void (temporal = await startTemporal()));
afterAll(() => temporal?.stop());

/** A run whose first step is under way on a worker with these flags. */
async function inMidStep(pipeline: string, flags: string[]) {
  const cwd = writeFiles({ 'burnish.config.mjs': config, 'rows.csv': ['N', '1'], log: '' });
  const [home, scratch] = [tempFolder(), tempFolder()];
  const log = () => readFileSync(join(cwd, 'log'), 'utf8').split('\n').filter(Boolean);
  const worker = await temporal.startWorker({ home, cwd, env: { WORKER: 'first', BURNISH_SCRATCH: scratch } }, flags);
  const run = await temporal.client.workflow.start('runPipeline', {
    workflowId: pipeline,
    taskQueue: temporal.taskQueue,
    args: [{ pipeline }],
  });
  await eventually(() => log().length > 0);
  async function finishOnAnother() {
    const second = await temporal.startWorker({ home, cwd, env: { WORKER: 'second' } });
    await run.result();
    await second.stop();
    return log();
  }
  return { cwd, scratch, worker, finishOnAnother };
}

test('on SIGTERM a worker reports itself down, finishes its step and takes no other', async () => {
  const port = await freePort();
  const { cwd, worker, finishOnAnother } = await inMidStep('waits', ['--grace', '90s', '--health-port', `${port}`]);
  const ended = worker.stop('SIGTERM');
  await eventually(async () => (await fetch(`http://127.0.0.1:${port}/healthz`)).status === 503);
  writeFileSync(join(cwd, 'go'), '');
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
  expect(await finishOnAnother()).toEqual(['slow on first', 'next on second']);
});

test('a query that outlasts the grace is interrupted, leaves no file, and goes to another worker', async () => {
  const { scratch, worker, finishOnAnother } = await inMidStep('queries', ['--grace', '1s']);
  expect(readdirSync(scratch)).toHaveLength(1);
  expect(await worker.stop('SIGTERM')).toMatchObject({ code: 0 });
  expect(readdirSync(scratch)).toEqual([]);
  expect(await finishOnAnother()).toEqual(['slow on first', 'slow on second', 'next on second']);
});
