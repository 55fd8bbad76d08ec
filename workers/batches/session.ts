import type { ManagementApi } from '../../domain/batches/settings';
import type { BurnishConfig } from '../../domain/config';
import { InputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import type { KafkaConnection } from '../../domain/kafka-settings';
import type { Resources } from '../../activities/context';
import { withResources } from '../resources';
import type { Settings } from '../settings';
import { connectClient, targetAt } from '../temporal/connection';
import { SERVER_STOPPED, withServer } from '../temporal/with-server';
import { type RunningWorker, startWorker } from '../worker';
import { Trackers } from './trackers';

/** What a command's trackers reach: Kafka, unless the batch is a file's, and perhaps someone else's API. */
export interface Surroundings {
  readonly kafka?: KafkaConnection;
  readonly managementApi?: ManagementApi;
}

export interface TrackingOptions extends Surroundings {
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
  /** The command goes on running, so a server that it starts is for the home's other commands too. */
  readonly isService: boolean;
}

export interface Tracking {
  readonly trackers: Trackers;
  readonly resources: Resources;
  readonly isTemporalWell: () => Promise<boolean>;
  /** Aborted when the command is told to stop, or when Temporal is lost. */
  readonly signal: AbortSignal;
}

const GRACE_MS = 10_000;

/**
 * Trackers have task queues of their own, worked by the commands that need them. A plain `burnish worker` has not
 * been told those commands' brokers, and no worker may take a step that is meant for other surroundings.
 */
export function trackerQueue(taskQueue: string, home: string, { kafka, managementApi }: Surroundings): string {
  if (managementApi) return `${taskQueue}-batches-${fingerprint(managementApi.url).slice(0, 8)}`;
  return kafka ? `${taskQueue}-batches` : `${taskQueue}-batch-files-${fingerprint(home).slice(0, 8)}`;
}

function withSurroundings(resources: Resources, { kafka, managementApi }: Surroundings): Resources {
  const config: BurnishConfig = { kafka, batches: { managementApi } };
  return { work: (options, run) => resources.work(options, (context) => run({ ...context, config })) };
}

/** Runs a worker for the trackers, on whichever server the command is to use. */
export function withTracking<T>(
  settings: Settings,
  options: TrackingOptions,
  use: (tracking: Tracking) => Promise<T>,
): Promise<T> {
  const { isService, say } = options;
  const lost = new AbortController();
  const lose = (reason: string): void =>
    lost.abort(new InputError(`${reason} Start this command again: nothing that was counted is lost.`));
  const workerEnded = (): void => lose(SERVER_STOPPED);
  return withServer({ localFolder: settings.localFolder, share: isService, signal: options.signal, say }, (server) =>
    withResources(settings, async (resources) => {
      const serverEnded = server.whenLost().then(lose);
      const target = targetAt(server.address);
      const taskQueue = trackerQueue(target.taskQueue, settings.home, options);
      const client = await connectClient(target);
      const workers: RunningWorker[] = [];
      try {
        const how = { logLevel: 'WARN', graceMs: isService ? GRACE_MS : 0, serverEnded } as const;
        const worker = await startWorker(withSurroundings(resources, options), { ...target, taskQueue }, how);
        workers.push(worker);
        // Commands that find a shared server expect a worker on it, as with `burnish dev`.
        if (server.isOwn && isService) workers.push(await startWorker(resources, target, how));
        for (const { ended } of workers) void ended.then(workerEnded, workerEnded);
        const isTemporalWell = (): Promise<boolean> => worker.isHealthy();
        const signal = AbortSignal.any([options.signal, lost.signal]);
        const result = await use({ trackers: new Trackers(client, taskQueue), resources, isTemporalWell, signal });
        lost.signal.throwIfAborted();
        return result;
      } finally {
        await Promise.all(workers.map((running) => running.stop()));
        await client.connection.close();
      }
    }),
  );
}
