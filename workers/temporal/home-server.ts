// A home has one Temporal database, and one server at a time may use it. This record says whose turn it is.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { makePrivateFolder } from '../../adapters/storage/disk-store';
import { Home } from '../../adapters/storage/home';
import { isRunning, processIdentity } from '../../adapters/storage/process-identity';
import { VersionedRecord } from '../../adapters/storage/versioned-record';
import { findTemporalBinary } from './binary';
import { type DevServer, type DevServerOptions, startDevServer } from './dev-server';

const turnSchema = z.object({
  format: z.literal(1),
  /** The command and, once it runs, its server. The turn lasts while either does. */
  processes: z.array(z.string()),
  /** Set by `burnish dev`, whose server and worker other commands may use. */
  shared: z.object({ address: z.string(), uiUrl: z.string().optional() }).optional(),
});
type Turn = z.infer<typeof turnSchema>;
export type SharedServer = NonNullable<Turn['shared']>;

/** Old versions are removed well behind the newest, so that no slow contender can create one again. */
const VERSIONS_KEPT = 30;

async function turnsOf(localFolder: string): Promise<{ home: Home; turns: VersionedRecord<Turn> }> {
  const home = await Home.open(localFolder);
  return { home, turns: new VersionedRecord(home, 'temporal/turns', turnSchema) };
}

const sharedOf = (turn: Turn | undefined): SharedServer | undefined =>
  turn?.processes.every(isRunning) ? turn.shared : undefined;

export async function runningDevServer(localFolder: string): Promise<SharedServer | undefined> {
  return sharedOf((await (await turnsOf(localFolder)).turns.latest())?.value);
}

export interface HomeServerOptions extends Pick<DevServerOptions, 'port' | 'uiPort' | 'extraFlags' | 'onSpawn'> {
  readonly localFolder: string;
  readonly share?: boolean;
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
}

/** The home's `burnish dev` if that is running, or else a server of this process's own, as soon as it is its turn. */
export async function homeServer({
  localFolder,
  share,
  signal,
  say,
  ...options
}: HomeServerOptions): Promise<{ own: DevServer } | { shared: SharedServer }> {
  const { home, turns } = await turnsOf(localFolder);
  const mine: Turn = { format: 1, processes: [processIdentity()] };
  for (let tries = 0; ; tries++) {
    const { version, value } = await turns.update((turn) => (turn?.processes.some(isRunning) ? turn : mine));
    if (value === mine) {
      const old = (await turns.versions()).filter((earlier) => earlier < version - VERSIONS_KEPT);
      await Promise.all(old.map((earlier) => home.store.remove(home.urlOf(turns.pathOf(earlier)))));
      break;
    }
    const shared = sharedOf(value);
    if (shared) return { shared };
    if (tries === 20)
      say('Waiting for another command in this home to end. With `burnish dev` running, they would not wait.');
    await sleep(100, undefined, { signal });
  }

  const endTurn = (): Promise<unknown> => turns.update(() => ({ format: 1, processes: [] }));
  try {
    const databaseFile = join(await makePrivateFolder(join(localFolder, 'temporal')), 'server.db');
    const server = await startDevServer({ ...options, binary: await findTemporalBinary(say), databaseFile });
    const shared = share ? { address: server.address, uiUrl: server.uiUrl } : undefined;
    await turns.update(() => ({ format: 1, processes: [...mine.processes, server.identity], shared }));
    return { own: { ...server, stop: async () => void (await server.stop().finally(endTurn)) } };
  } catch (error) {
    await endTurn();
    throw error;
  }
}
