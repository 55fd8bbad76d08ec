import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { builtFile } from '../../adapters/build-info';
import { processIdentity } from '../../adapters/storage/process-identity';
import { InputError } from '../../domain/errors';

const HOST = '127.0.0.1';
const START_TIMEOUT_MS = 60_000;

/** With these, a child workflow with one activity costs about a fifth of what it does without. */
const FAST_FLAGS = [
  // A power cut may lose the last commits. A rerun repairs that, since the warehouse records what was done.
  ...['journal_mode=WAL', 'synchronous=NORMAL'].flatMap((pragma) => ['--sqlite-pragma', pragma]),
  ...[
    'history.transferProcessorMaxPollRPS=1000',
    'matching.numTaskqueueReadPartitions=1',
    'matching.numTaskqueueWritePartitions=1',
    // Finished tasks are by default cleared twice a minute. Those of shorter runs would pile up, and be read at each start.
    ...['transfer', 'timer', 'visibility'].map((queue) => `history.${queue}ProcessorUpdateAckInterval="1s"`),
  ].flatMap((value) => ['--dynamic-config-value', value]),
];

export interface DevServerOptions {
  readonly binary: string;
  readonly databaseFile: string;
  readonly port?: number;
  /** Without one there is no UI. */
  readonly uiPort?: number;
  readonly extraFlags?: readonly string[];
  /** Called while the server starts, for work that can go on meanwhile. */
  readonly onSpawn?: () => void;
}

export interface DevServer {
  readonly address: string;
  readonly uiUrl?: string;
  /** The process that stands for the server, and ends when it does. */
  readonly identity: string;
  readonly ended: Promise<unknown>;
  stop(): Promise<void>;
}

/** The preferred port if it is free, else any that is. */
export async function freePort(preferred = 0): Promise<number> {
  const server = createServer().listen(preferred, HOST);
  try {
    await once(server, 'listening');
  } catch (error) {
    if (preferred === 0) throw error;
    return freePort();
  }
  const address = server.address();
  await once(server.close(), 'close');
  return typeof address === 'object' && address ? address.port : preferred;
}

export async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, HOST);
  return once(socket, 'connect')
    .then(Boolean, () => false)
    .finally(() => socket.destroy());
}

/** Newer servers' UI fetches a news feed from an outside host. Older ones have no feed, and refuse the flag. */
async function noNewsFlags(binary: string): Promise<string[]> {
  const { stdout } = await promisify(execFile)(binary, ['server', 'start-dev', '--help']);
  return ['--ui-disable-news-fetch'].filter((flag) => stdout.includes(flag));
}

/** A real Temporal server on loopback, which keeps its state in one file and calls no outside host. */
export async function startDevServer({
  binary,
  databaseFile,
  uiPort,
  extraFlags = [],
  ...options
}: DevServerOptions): Promise<DevServer> {
  const port = options.port ?? (await freePort());
  const ui = uiPort === undefined ? ['--headless'] : ['--ui-port', String(uiPort), ...(await noNewsFlags(binary))];
  const flags = ['--ip', HOST, '--port', String(port), '--db-filename', databaseFile, '--log-level', 'never'];
  const child = spawn(
    process.execPath,
    [
      builtFile('workers/temporal/supervisor.js'),
      // Asked to stop, it would sleep for a second first. All that it has acknowledged is in its database by then.
      'kill',
      binary,
      'server',
      'start-dev',
      ...flags,
      ...ui,
      ...FAST_FLAGS,
      ...extraFlags,
    ],
    // Detached, so that Ctrl-C reaches only the command, which needs the server in order to cancel its run.
    {
      stdio: ['pipe', 'ignore', 'pipe'],
      detached: true,
      env: { ...process.env, TEMPORAL_VERSION_CHECK_DISABLED: '1' },
    },
  );
  let complaint = '';
  child.stderr.on('data', (text) => (complaint = `${complaint}${String(text)}`.slice(-2000)));
  child.stdin.on('error', () => undefined);
  const ended = once(child, 'close');
  const stop = async (): Promise<void> => {
    child.stdin.end();
    await ended;
  };

  options.onSpawn?.();
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await isListening(uiPort ?? port))) {
    if (child.exitCode !== null || Date.now() > deadline) {
      await stop();
      throw new InputError(`The Temporal server did not start. ${complaint.trim()}`);
    }
    await sleep(20);
  }
  const uiUrl = uiPort === undefined ? undefined : `http://${HOST}:${uiPort}`;
  return { address: `${HOST}:${port}`, uiUrl, identity: processIdentity(child.pid), ended, stop };
}
