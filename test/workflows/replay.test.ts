import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { historyFromJSON } from '@temporalio/common/lib/proto-utils';
import { bundleWorkflowCode, DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import * as workflows from '../../workflows';
import { ROOT } from '../support/folders';
import { HISTORIES } from '../support/temporal';

const logger = new DefaultLogger('ERROR');
Runtime.install({ logger });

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
  const workflowBundle = await bundleWorkflowCode({ workflowsPath: require.resolve('./reordered-polish'), logger });
  const { history, workflowId } = saved.find(({ file }) => file === 'polish.json')!;
  await expect(Worker.runReplayHistory({ workflowBundle }, history, workflowId)).rejects.toThrow(/nondeterminism/i);
});
