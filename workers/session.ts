import type { Client } from '@temporalio/client';
import { InputError, UsageError } from '../domain/errors';
import type { Settings } from './settings';
import { connectClient, targetAt, type TemporalTarget } from './temporal/connection';
import { lastingAddress, type Server, SERVER_STOPPED, withServer } from './temporal/with-server';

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

function giveUp(reason: string): never {
  throw new InputError(`${reason} Run the command again: finished work is kept.`);
}

async function withOwnWorker<T>(settings: Settings, server: Server, use: (session: Session) => Promise<T>): Promise<T> {
  const [{ startWorker }, { withResources }] = await Promise.all([import('./worker'), import('./resources')]);
  const target = { ...targetAt(server.address), taskQueue: COMMAND_QUEUE };
  const serverEnded = server.whenLost();
  const unlessLost = <R>(work: Promise<R>): Promise<R> => Promise.race([work, serverEnded.then(giveUp)]);
  return withResources(settings, async (resources) => {
    await unlessLost(connected(target, true, endAbandonedRuns));
    const worker = await unlessLost(startWorker(resources, target, { logLevel: 'ERROR', graceMs: 0, serverEnded }));
    try {
      const workerEnded = worker.ended.then(() => giveUp(SERVER_STOPPED));
      return await unlessLost(Promise.race([connected(target, true, use), workerEnded]));
    } finally {
      await worker.stop();
    }
  });
}

/** On a server that is started for the purpose, the command is its own worker too. */
export async function withSession<T>(
  settings: Settings,
  { mustOutlive, signal, say }: SessionOptions,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const { localFolder } = settings;
  const address = await lastingAddress(localFolder);
  if (address) return connected(targetAt(address), false, use);
  if (mustOutlive) {
    throw new UsageError(
      `${mustOutlive} needs a server that goes on running. Start \`burnish dev\`, or set TEMPORAL_ADDRESS.`,
    );
  }
  return withServer({ localFolder, signal, say, onSpawn: preloadWorker }, (server) =>
    server.isOwn ? withOwnWorker(settings, server, use) : connected(targetAt(server.address), false, use),
  );
}
