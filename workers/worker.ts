import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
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
import { encryptingConverter } from './encryption/data-converter';
import { STEPS_AT_ONCE } from './limits';
import type { TemporalTarget } from './temporal/connection';

export interface RunningWorker {
  /** Settles when the worker has stopped, and rejects if it failed. */
  readonly ended: Promise<void>;
  /** Whether it is taking work and the server answers. */
  isHealthy(): Promise<boolean>;
  stop(): Promise<void>;
}

export interface WorkerOptions {
  readonly logLevel: LogLevel;
  /** How long running steps may go on after a stop, before they are cancelled and left to another worker. */
  readonly graceMs: number;
  readonly concurrency?: number;
  /** The host and port on which to offer Prometheus metrics. */
  readonly metricsAddress?: string;
  /** Settles when the server is gone for good. A stop then gives up on telling it of the last steps. */
  readonly serverEnded?: Promise<unknown>;
}

const HEALTH_DEADLINE_MS = 3000;
const WIND_DOWN_MS = 2000;

let isRuntimeInstalled = false;

function installRuntime({ logLevel, metricsAddress }: WorkerOptions): void {
  if (isRuntimeInstalled) return;
  isRuntimeInstalled = true;
  Runtime.install({
    logger: new DefaultLogger(logLevel),
    // The command decides what a signal means.
    shutdownSignals: [],
    // Forwarded, since the native part would otherwise write to standard output.
    telemetryOptions: {
      metrics: metricsAddress === undefined ? undefined : { prometheus: { bindAddress: metricsAddress } },
      logging: { filter: makeTelemetryFilterString({ core: 'ERROR', other: 'ERROR' }), forward: {} },
    },
  });
}

export async function startWorker(
  resources: Resources,
  target: TemporalTarget,
  options: WorkerOptions,
): Promise<RunningWorker> {
  installRuntime(options);
  const { address, namespace, taskQueue, apiKey, tls } = target;
  const dataConverter = encryptingConverter();
  const bundle = await readFile(builtFile('workflow-bundle.js'), 'utf8');
  const connection = await NativeConnection.connect({
    address,
    apiKey,
    tls,
    metadata: { 'temporal-namespace': namespace },
  });
  const worker = await Worker.create({
    connection,
    namespace,
    taskQueue,
    dataConverter,
    // The flag is for workflows/failure-converter.ts. It joins the line after the SDK's banner, so that stack traces stay right.
    workflowBundle: {
      code: bundle.replace('\n', `\nglobalThis.burnishEncodesFailures = ${dataConverter !== undefined};`),
    },
    activities: createActivities(resources),
    maxConcurrentActivityTaskExecutions: options.concurrency ?? STEPS_AT_ONCE,
    // By default the cache grows with the machine's memory, which DuckDB needs more.
    maxCachedWorkflows: 200,
    // Cancellation comes in the answer to a heartbeat, so this is how long Ctrl-C can take to be noticed.
    maxHeartbeatThrottleInterval: '1 second',
    // A dead worker's workflows move to another after this long.
    stickyQueueScheduleToStartTimeout: '3 seconds',
    shutdownGraceTime: options.graceMs,
  }).catch(async (error: unknown) => {
    // An open connection would keep the process alive.
    await connection.close();
    throw error;
  });
  const ended = worker.run().finally(() => connection.close());
  return {
    ended,
    async isHealthy() {
      if (worker.getState() !== 'RUNNING') return false;
      const answer = connection.withDeadline(Date.now() + HEALTH_DEADLINE_MS, () =>
        connection.workflowService.getSystemInfo({}),
      );
      return answer.then(Boolean, () => false);
    },
    async stop() {
      if (worker.getState() === 'RUNNING') worker.shutdown();
      const givenUp = options.serverEnded?.then(() => sleep(WIND_DOWN_MS, undefined, { ref: false }));
      await Promise.race([ended, ...(givenUp ? [givenUp] : [])]);
    },
  };
}
