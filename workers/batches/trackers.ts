import { setTimeout as sleep } from 'node:timers/promises';
import { type Client, WithStartWorkflowOperation, WorkflowNotFoundError } from '@temporalio/client';
import { isOpen } from '../../domain/batches/status';
import {
  type BatchView,
  type CountReply,
  type CountRequest,
  type Timing,
  TRACKER,
  type BatchRef,
} from '../../domain/batches/tracker';
import { InputError, messageOf } from '../../domain/errors';
import type { TrackerInput } from '../../workflows/batches/track-batch';

const SIGNAL_TIMEOUT_MS = 20_000;
const COUNT_TRIES = 4;

export const trackerIdOf = ({ tenant, id }: BatchRef): string => `batch/${tenant}/${id}`;

const innermost = (error: unknown): unknown => (error instanceof Error && error.cause ? innermost(error.cause) : error);

/** Talks to batches' workflows, and starts one that is not running. */
export class Trackers {
  constructor(
    private readonly client: Client,
    private readonly taskQueue: string,
  ) {}

  /** To be called before a change is stored, so that the change is followed up even if this process then dies. */
  changing(ref: BatchRef, timing: Timing): Promise<void> {
    return this.signal(ref, timing, TRACKER.changing, []);
  }

  changed(ref: BatchRef, timing: Timing, view?: BatchView): Promise<void> {
    return this.signal(ref, timing, TRACKER.changed, view ? [view] : []);
  }

  /** Passes on someone else's notification. One that ends a batch starts no tracker. */
  async notified(ref: BatchRef, timing: Timing, view: BatchView): Promise<void> {
    if (view.status === 'started') return;
    if (isOpen(view.status)) return this.changed(ref, timing, view);
    try {
      await this.client.workflow.getHandle(trackerIdOf(ref)).signal(TRACKER.changed, view);
    } catch (error) {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    }
  }

  /** A count may be repeated freely, and has to be when it meets a run that is just ending. */
  async count(ref: BatchRef, request: CountRequest, signal: AbortSignal): Promise<CountReply> {
    for (let tries = 1; ; tries++) {
      const options = { ...this.startOptions(ref, request.timing), workflowIdConflictPolicy: 'USE_EXISTING' } as const;
      const startWorkflowOperation = new WithStartWorkflowOperation(TRACKER.workflow, options);
      try {
        // The client never removes its listener, so each call gets a signal of its own.
        return await this.client.withAbortSignal<CountReply>(AbortSignal.any([signal]), () =>
          this.client.workflow.executeUpdateWithStart(TRACKER.count, { args: [request], startWorkflowOperation }),
        );
      } catch (error) {
        signal.throwIfAborted();
        if (tries === COUNT_TRIES)
          throw new Error(`Temporal took no count: ${messageOf(innermost(error))}`, { cause: error });
        await sleep(100 * tries, undefined, { signal });
      }
    }
  }

  /** Waits until the batch has ended and its notifications have been sent. */
  async ended(ref: BatchRef, signal: AbortSignal): Promise<void> {
    try {
      await this.client.withAbortSignal<unknown>(signal, () =>
        this.client.workflow.getHandle(trackerIdOf(ref)).result(),
      );
    } catch (error) {
      signal.throwIfAborted();
      throw new InputError(`The tracker of batch ${ref.id} did not finish: ${messageOf(innermost(error))}`);
    }
  }

  private async signal(ref: BatchRef, timing: Timing, signal: string, signalArgs: unknown[]): Promise<void> {
    await this.client.withDeadline(Date.now() + SIGNAL_TIMEOUT_MS, () =>
      this.client.workflow.signalWithStart(TRACKER.workflow, { ...this.startOptions(ref, timing), signal, signalArgs }),
    );
  }

  private startOptions(
    { tenant, id }: BatchRef,
    timing: Timing,
  ): { workflowId: string; taskQueue: string; args: [TrackerInput] } {
    return { workflowId: trackerIdOf({ tenant, id }), taskQueue: this.taskQueue, args: [{ tenant, id, timing }] };
  }
}
