import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { historyFromJSON } from '@temporalio/common/lib/proto-utils';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import * as workflows from '../../workflows';
import { ROOT } from '../support/folders';
import { HISTORIES } from '../support/temporal';

Runtime.install({ logger: new DefaultLogger('ERROR') });

const saved = readdirSync(HISTORIES).map((file) => {
  const { workflowId, history } = JSON.parse(readFileSync(join(HISTORIES, file), 'utf8'));
  const type: string = history.events[0].workflowExecutionStartedEventAttributes.workflowType.name;
  return { file, type, workflowId, history: historyFromJSON(history) };
});

test('every workflow has a committed history', () => {
  expect([...new Set(saved.map(({ type }) => type))].sort()).toEqual(Object.keys(workflows).sort());
});

test('every committed history replays against the built workflows', async () => {
  const results = Worker.runReplayHistories(
    { workflowBundle: { codePath: join(ROOT, 'dist/workflow-bundle.js') } },
    saved,
  );
  const errors = [];
  for await (const { workflowId, error } of results) errors.push(error && `${workflowId}: ${error.message}`);
  expect(errors).toEqual(saved.map(() => undefined));
});

test('a workflow that starts its children in another order fails the replay', async () => {
  // The bundler uses import(), which Jest's sandbox lacks, so it runs in a process of its own.
  const bundle = `require('@temporalio/worker').bundleWorkflowCode({ workflowsPath: process.argv[1] }).then(({ code }) => process.stdout.write(code))`;
  const options = { cwd: ROOT, encoding: 'utf8', maxBuffer: 2 ** 26, stdio: 'pipe' } as const;
  const workflowBundle = {
    code: execFileSync(process.execPath, ['-e', bundle, require.resolve('./reordered-polish')], options),
  };
  const { history, workflowId } = saved.find(({ file }) => file === 'polish.json')!;
  await expect(Worker.runReplayHistory({ workflowBundle }, history, workflowId)).rejects.toThrow(/nondeterminism/i);
});
