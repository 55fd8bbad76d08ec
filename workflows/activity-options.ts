import { ActivityCancellationType, type ActivityOptions } from '@temporalio/workflow';

/** The options of a batch step, with the label that the UI shows for it. */
export function stepOptions(summary: string): ActivityOptions {
  return {
    summary: summary.slice(0, 120),
    // A step may take hours on a large delivery. It is the heartbeat that finds a dead worker.
    startToCloseTimeout: '24 hours',
    heartbeatTimeout: '15 seconds',
    // Left unset, a cancelled workflow would end while its activity still wrote.
    cancellationType: ActivityCancellationType.WAIT_CANCELLATION_COMPLETED,
    // Bad input is never retried. Anything else gets about half a minute to pass.
    retry: { initialInterval: '1 second', maximumAttempts: 6 },
  };
}
