// The two ways in which a command gets work done: in its own process, or as a workflow.
import type { WorkContext } from '../activities/context';
import type { RunJob } from '../domain/pipeline/job';
import type { WorkflowCall } from '../workers/run-workflow';
import type { Invocation } from './command';
import { showProgress } from './progress';

export interface RunFlags {
  readonly detach?: boolean;
  readonly direct?: boolean;
}

export interface BatchCall extends WorkflowCall {
  /** What the workflow does with its input, for `--direct`. */
  readonly direct: (input: object, run: RunJob) => Promise<unknown>;
}

/** For short work that needs no orchestration, such as a query. */
export async function withContext<T>(
  { settings, signal }: Invocation,
  work: (context: WorkContext) => Promise<T>,
): Promise<T> {
  const { withResources } = await import('../workers/resources');
  return withResources(settings, (resources) => resources.work({ signal }, work));
}

/** Runs a batch workflow with live progress, and hands its result to `finish`. Detached, it prints the id instead. */
export async function execute(
  invocation: Invocation,
  flags: RunFlags,
  given: BatchCall,
  finish: (result: unknown) => void,
): Promise<void> {
  const { settings, signal } = invocation;
  // The worker may be another process, with another default.
  const call = { ...given, input: { ...given.input, engine: settings.engine } };
  const progress = showProgress(process.stderr);
  const watch = { signal, say: progress.say, onProgress: progress.update };

  if (flags.direct) {
    const [{ withResources }, { directRunner }] = await Promise.all([
      import('../workers/resources'),
      import('../workers/direct'),
    ]);
    const running = withResources(settings, (resources) => call.direct(call.input, directRunner(resources, watch)));
    return finish(await running.finally(progress.close));
  }
  const { withSession } = await import('../workers/session');
  await withSession(settings, { ...watch, mustOutlive: flags.detach ? '--detach' : undefined }, async (session) => {
    const { runWorkflow, startWorkflow } = await import('../workers/run-workflow');
    if (!flags.detach) return finish(await runWorkflow(session, call, watch).finally(progress.close));
    const { workflowId } = await startWorkflow(session, call, watch);
    invocation.print({ workflowId }, `Started ${workflowId}`);
  });
}
