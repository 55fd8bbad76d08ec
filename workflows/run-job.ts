import {
  type ChildWorkflowHandle,
  ChildWorkflowCancellationType,
  proxyActivities,
  setCurrentDetails,
  setHandler,
  defineQuery,
  startChild,
  workflowInfo,
} from '@temporalio/workflow';
import type { JobActivities } from '../activities/job-steps';
import type { TimedOutput } from '../domain/pipeline/graph';
import {
  type JobProgress,
  pathOf,
  PROGRESS_QUERY,
  type ProcessorTask,
  type RunJob,
  runJob,
} from '../domain/pipeline/job';
import { stepOptions } from './activity-options';
import { withPlainFailure } from './failures';
import type { runProcessor } from './processors';

/** Children under way at once. Workers bound their own load; this bounds the history and the pending work. */
const MAX_CHILDREN = 16;

type Child = ChildWorkflowHandle<typeof runProcessor>;

function startProcessor(task: ProcessorTask): Promise<Child> {
  const { workflowId, firstExecutionRunId } = workflowInfo();
  return startChild<typeof runProcessor>(task.node.workflow ?? 'runProcessor', {
    // The run's id keeps this child apart from that of an earlier run which is still being closed.
    workflowId: `${workflowId}/${pathOf(task)}/${firstExecutionRunId.slice(-8)}`,
    args: [task],
    staticSummary: task.node.label.slice(0, 120),
    cancellationType: ChildWorkflowCancellationType.WAIT_CANCELLATION_COMPLETED,
  });
}

/** Awaits a child and opens its table references and counts to whatever depends on it. */
async function waitAndOpen(child: Promise<Child>): Promise<TimedOutput> {
  return withPlainFailure((await child).result());
}

/** Runs batch jobs within the current workflow, each processor as a child, and answers the progress query for them. */
export function jobRunner(): RunJob {
  const jobs: JobProgress[] = [];
  setHandler(defineQuery<JobProgress[]>(PROGRESS_QUERY), () => jobs);
  return (kind, input) => {
    const position = jobs.length;
    return runJob(
      { kind, input },
      {
        concurrency: MAX_CHILDREN,
        plan: (request) =>
          withPlainFailure(proxyActivities<JobActivities>(stepOptions(`Plan the ${kind}`)).planJob(request)),
        process: (task) => waitAndOpen(startProcessor(task)),
        report(progress) {
          jobs[position] = progress;
          const done = progress.steps.filter(({ state }) => state === 'done');
          setCurrentDetails(`${progress.label}: ${done.length} of ${progress.steps.length} steps done`);
        },
      },
    );
  };
}
