import type { Client } from '@temporalio/client';
import { InputError, UsageError } from '../domain/errors';
import type { Settings } from './settings';
import { configuredAddress, connectClient, targetAt, type TemporalTarget } from './temporal/connection';
import type { DevServer } from './temporal/dev-server';
import { fullDisk } from './temporal/full-disk';
import { homeServer, runningDevServer } from './temporal/home-server';

/** A command's hold on Temporal. */
export interface Session {
  readonly client: Client;
  readonly taskQueue: string;
  /** The server and the worker are this command's own, and stop when it ends. */
  readonly isOwn: boolean;
}

export interface SessionOptions {
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
  /** Why the server must outlive the command, if it must. */
  readonly mustOutlive?: string;
}

async function connected<T>(target: TemporalTarget, isOwn: boolean, use: (session: Session) => Promise<T>): Promise<T> {
  const client = await connectClient(target);
  try {
    return await use({ client, taskQueue: target.taskQueue, isOwn });
  } finally {
    await client.connection.close();
  }
}

// The worker's modules take about as long to load as the server takes to start, so the two go side by side.
const preloadWorker = (): void => void Promise.all([import('./worker'), import('./resources')]);

/** A command's own worker takes that command's run and no other, such as a schedule's, which it would cut short. */
const COMMAND_QUEUE = 'burnish-command';

/** Commands take turns at the home's server, so a run that is open on their queue is that of one that was killed. */
async function endAbandonedRuns({ client }: Session): Promise<void> {
  const query = `TaskQueue = '${COMMAND_QUEUE}' AND ExecutionStatus = 'Running'`;
  for await (const { workflowId, runId } of client.workflow.list({ query })) {
    // A child may have ended with its parent since it was listed.
    await client.workflow
      .getHandle(workflowId, runId)
      .terminate('Its command was killed.')
      .catch(() => undefined);
  }
}

async function withOwnWorker<T>(
  settings: Settings,
  server: DevServer,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const [{ startWorker }, { withResources }] = await Promise.all([import('./worker'), import('./resources')]);
  const target = { ...targetAt(server.address), taskQueue: COMMAND_QUEUE };
  const stopped = (): never => {
    throw new InputError('The Temporal server stopped. Run the command again: finished work is kept.');
  };
  const over = new AbortController();
  // The clients would go on trying a dead server for a minute or more, and one that cannot write for ever.
  const lost = Promise.race([
    server.ended.then(stopped),
    fullDisk(settings.localFolder, over.signal).then(() => {
      throw new InputError(
        `The disk of ${settings.localFolder} is full. Make room and run the command again: finished work is kept.`,
      );
    }),
  ]);
  const serverEnded = lost.catch(() => undefined);
  const unlessLost = <R>(work: Promise<R>): Promise<R> => Promise.race([work, lost]);
  return withResources(settings, async (resources) => {
    await unlessLost(connected(target, true, endAbandonedRuns));
    const worker = await unlessLost(startWorker(resources, target, { logLevel: 'ERROR', graceMs: 0, serverEnded }));
    try {
      return await unlessLost(Promise.race([connected(target, true, use), worker.ended.then(stopped)]));
    } finally {
      await worker.stop();
    }
  }).finally(() => over.abort());
}

/** Uses `TEMPORAL_ADDRESS`, or else the home's `burnish dev`, or else a server and a worker started for the purpose. */
export async function withSession<T>(
  settings: Settings,
  options: SessionOptions,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const address = configuredAddress() ?? (await runningDevServer(settings.localFolder))?.address;
  if (address) return connected(targetAt(address), false, use);
  if (options.mustOutlive) {
    throw new UsageError(
      `${options.mustOutlive} needs a server that goes on running. Start \`burnish dev\`, or set TEMPORAL_ADDRESS.`,
    );
  }
  const server = await homeServer({
    ...options,
    localFolder: settings.localFolder,
    onSpawn: preloadWorker,
  });
  if ('shared' in server) return connected(targetAt(server.shared.address), false, use);
  try {
    return await withOwnWorker(settings, server.own, use);
  } finally {
    await server.own.stop();
  }
}
