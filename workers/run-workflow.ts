import { setTimeout as sleep } from 'node:timers/promises';
import {
  CancelledFailure,
  WorkflowExecutionAlreadyStartedError,
  WorkflowFailedError,
  type WorkflowHandle,
} from '@temporalio/client';
import { InputError, UsageError } from '../domain/errors';
import { fingerprint } from '../domain/fingerprint';
import { type JobProgress, PROGRESS_QUERY } from '../domain/pipeline/job';
import type { Session } from './session';

export interface WorkflowCall {
  readonly type: string;
  /** Whom or what the run is for, such as a partner. It is part of the workflow's id, which is never encrypted. */
  readonly subject: string;
  readonly input: object;
  /** One line for the UI. */
  readonly summary: string;
}

export interface Watch {
  /** Cancels the workflow. */
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
  readonly onProgress?: (jobs: readonly JobProgress[]) => void;
}

const POLL_MS = 400;
const QUIET_POLLS_BEFORE_HINT = 12;
const CANCEL_WAIT_MS = 20_000;

const workflowIdOf = ({ type, subject, input }: WorkflowCall): string =>
  `${type}-${subject}-${fingerprint(input).slice(0, 8)}`;

/**
 * Starts a run. The same call has the same id, so two never run at once: on a shared server the second waits, and on
 * a command's own, any that is still open was left by a command that died.
 */
export async function startWorkflow(
  { client, taskQueue, isOwn }: Session,
  call: WorkflowCall,
  watch: Watch,
): Promise<WorkflowHandle> {
  const workflowId = workflowIdOf(call);
  for (;;) {
    try {
      return await client.workflow.start(call.type, {
        workflowId,
        taskQueue,
        args: [call.input],
        staticSummary: call.summary.slice(0, 120),
        workflowIdReusePolicy: 'ALLOW_DUPLICATE',
        workflowIdConflictPolicy: isOwn ? 'TERMINATE_EXISTING' : 'FAIL',
      });
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
      watch.say(`Waiting for the run of ${workflowId} that is under way.`);
      await client
        .withAbortSignal(watch.signal, () => client.workflow.getHandle(workflowId).result())
        .catch(() => undefined);
      watch.signal.throwIfAborted();
    }
  }
}

async function followProgress(
  { client, taskQueue }: Session,
  handle: WorkflowHandle,
  watch: Watch,
  until: AbortSignal,
): Promise<void> {
  let hasAnswered = false;
  const hint = setTimeout(() => {
    if (!hasAnswered)
      watch.say(`No worker has taken this up yet. Start one on the task queue ${taskQueue}: burnish worker`);
  }, POLL_MS * QUIET_POLLS_BEFORE_HINT);
  while (!until.aborted) {
    await sleep(POLL_MS, undefined, { signal: until }).catch(() => undefined);
    // The client never removes its listener, so each call gets a signal of its own.
    const jobs = await client
      .withAbortSignal(AbortSignal.any([until]), () => handle.query<JobProgress[]>(PROGRESS_QUERY))
      .catch(() => undefined);
    hasAnswered ||= jobs !== undefined;
    if (jobs && !until.aborted) watch.onProgress?.(jobs);
  }
  clearTimeout(hint);
}

function plainError(error: unknown): unknown {
  if (!(error instanceof WorkflowFailedError) || !error.cause) return error;
  if (error.cause instanceof CancelledFailure) return new InputError('The run was cancelled. Finished work is kept.');
  return Reflect.get(error.cause, 'type') === 'UsageError'
    ? new UsageError(error.cause.message)
    : new InputError(error.cause.message);
}

/** Starts a workflow and waits for its result. */
export async function runWorkflow(session: Session, call: WorkflowCall, watch: Watch): Promise<unknown> {
  watch.signal.throwIfAborted();
  const handle = await startWorkflow(session, call, watch);
  const finished = new AbortController();
  const cancel = (): void => {
    handle.cancel().catch(() => undefined);
    // With no worker to carry the cancellation out, the wait would never end.
    setTimeout(() => finished.abort(), CANCEL_WAIT_MS).unref();
  };
  if (watch.signal.aborted) cancel();
  watch.signal.addEventListener('abort', cancel);
  const following = watch.onProgress && followProgress(session, handle, watch, finished.signal);
  try {
    return await session.client.withAbortSignal<unknown>(finished.signal, () => handle.result());
  } catch (error) {
    throw plainError(error);
  } finally {
    watch.signal.removeEventListener('abort', cancel);
    finished.abort();
    await following;
  }
}
