import {
  DefaultLogger,
  type LogLevel,
  makeTelemetryFilterString,
  NativeConnection,
  Runtime,
  Worker,
} from '@temporalio/worker';
import { createActivities } from '../activities';
import type { Resources } from '../activities/context';
import { builtFile } from '../adapters/build-info';
import { STEPS_AT_ONCE } from './limits';
import type { TemporalTarget } from './temporal/connection';

export interface RunningWorker {
  /** Settles when the worker has stopped, and rejects if it failed. */
  readonly ended: Promise<void>;
  stop(): Promise<void>;
}

export interface WorkerOptions {
  readonly logLevel: LogLevel;
  /** How long running steps may go on after a stop, before they are cancelled and left to another worker. */
  readonly graceMs: number;
}

let isRuntimeInstalled = false;

function installRuntime(logLevel: LogLevel): void {
  if (isRuntimeInstalled) return;
  isRuntimeInstalled = true;
  Runtime.install({
    logger: new DefaultLogger(logLevel),
    // The command decides what a signal means.
    shutdownSignals: [],
    // Forwarded, since the native part would otherwise write to standard output.
    telemetryOptions: {
      logging: { filter: makeTelemetryFilterString({ core: 'ERROR', other: 'ERROR' }), forward: {} },
    },
  });
}

export async function startWorker(
  resources: Resources,
  target: TemporalTarget,
  options: WorkerOptions,
): Promise<RunningWorker> {
  installRuntime(options.logLevel);
  const connection = await NativeConnection.connect({ address: target.address });
  const worker = await Worker.create({
    connection,
    namespace: target.namespace,
    taskQueue: target.taskQueue,
    workflowBundle: { codePath: builtFile('workflow-bundle.js') },
    activities: createActivities(resources),
    maxConcurrentActivityTaskExecutions: STEPS_AT_ONCE,
    // Cancellation comes in the answer to a heartbeat, so this is how long Ctrl-C can take to be noticed.
    maxHeartbeatThrottleInterval: '1 second',
    // A dead worker's workflows move to another after this long.
    stickyQueueScheduleToStartTimeout: '3 seconds',
    shutdownGraceTime: options.graceMs,
  });
  const ended = worker.run().finally(() => connection.close());
  return {
    ended,
    async stop() {
      if (worker.getState() === 'RUNNING') worker.shutdown();
      await ended;
    },
  };
}
