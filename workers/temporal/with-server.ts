import { setTimeout as sleep } from 'node:timers/promises';
import { configuredAddress } from './connection';
import { fullDisk } from './full-disk';
import { homeServer, type HomeServerOptions, runningDevServer } from './home-server';

export const SERVER_STOPPED = 'The Temporal server stopped.';
const WATCH_MS = 2000;

export interface Server {
  readonly address: string;
  /** It was started for this command, and stops when that ends. */
  readonly isOwn: boolean;
  /**
   * Gives the reason when the server is of no more use, where that can be known. Temporal's clients would go on trying
   * a dead server for a minute or more, and one that cannot write for ever.
   */
  whenLost(): Promise<string>;
}

const never = (): Promise<never> => new Promise(() => undefined);

/** The address of a server that goes on running without this command, if there is one. */
export async function lastingAddress(localFolder: string): Promise<string | undefined> {
  return configuredAddress() ?? (await runningDevServer(localFolder))?.address;
}

/** Uses `TEMPORAL_ADDRESS`, or else the home's running server, or else starts one for the time of `use`. */
export async function withServer<T>(options: HomeServerOptions, use: (server: Server) => Promise<T>): Promise<T> {
  const configured = configuredAddress();
  if (configured) return use({ address: configured, isOwn: false, whenLost: never });

  const { localFolder } = options;
  const found = await homeServer(options);
  const { address } = 'own' in found ? found.own : found.shared;
  const over = new AbortController();
  const leavesHome = async (): Promise<void> => {
    while ((await runningDevServer(localFolder))?.address === address)
      await sleep(WATCH_MS, undefined, { signal: over.signal });
  };
  const whenLost = (): Promise<string> =>
    Promise.race([
      ('own' in found ? found.own.ended : leavesHome()).then(
        () => SERVER_STOPPED,
        () => SERVER_STOPPED,
      ),
      fullDisk(localFolder, over.signal).then(() => `The disk of ${localFolder} is full. Make room.`),
    ]);
  try {
    return await use({ address, isOwn: 'own' in found, whenLost });
  } finally {
    over.abort();
    if ('own' in found) await found.own.stop();
  }
}
