// Each fault disturbs one `burnish run`, and returns when whatever it started has ended.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readdirSync, readFileSync, statfsSync, writeFileSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Random } from '../domain/random';
import { commandLineOf, family, MAIN, type Started, startNode, succeeded } from './processes';

export interface Scene {
  readonly home: string;
  readonly from: string;
  readonly random: Random;
  /** Waits for a random share of the time that an undisturbed run takes. */
  readonly moment: () => Promise<void>;
  readonly run: (env?: Record<string, string>) => Started;
}

const signalled =
  (signal: NodeJS.Signals) =>
  async ({ run, moment }: Scene) => {
    const { child, ended } = run();
    await moment();
    child.kill(signal);
    await ended;
  };

async function killServer({ run, moment }: Scene): Promise<void> {
  const { child, ended } = run();
  await moment();
  while (child.exitCode === null) {
    const server = family(child.pid ?? 0).find((pid) => commandLineOf(pid)[1] === 'server');
    if (server && process.kill(server, 'SIGKILL')) break;
    await sleep(20);
  }
  await ended;
}

/** The run itself must come through, on a second worker. */
async function killWorker({ run, moment, home }: Scene): Promise<void> {
  const { startDevServer } = await import('../dist/workers/temporal/dev-server');
  const { findTemporalBinary } = await import('../dist/workers/temporal/binary');
  const server = await startDevServer({ binary: await findTemporalBinary(console.error), databaseFile: `${home}.db` });
  const env = { TEMPORAL_ADDRESS: server.address };
  const startWorker = (): Started => startNode([MAIN, 'worker', '--home', home], env);
  const first = startWorker();
  await once(first.child.stdout ?? first.child, 'data');
  const running = run(env);
  await moment();
  first.child.kill('SIGKILL');
  const second = startWorker();
  try {
    await succeeded(running);
  } finally {
    second.child.kill();
    await second.ended;
    await server.stop();
  }
}

/** The trial's home is a small disk of its own, which this shrinks to a little more than it holds. */
async function fillDisk({ run, home, random }: Scene): Promise<void> {
  const { blocks, bfree, bsize } = statfsSync(home);
  const resize = (bytes: number): void => void execFileSync('mount', ['-o', `remount,size=${bytes}`, home]);
  resize((blocks - bfree) * bsize + random.between(1, 4000) * 1024);
  await run().ended;
  resize(blocks * bsize);
}

async function changeFile({ run, home, from, random }: Scene): Promise<void> {
  const path = join(
    from,
    readdirSync(from)
      .filter((name) => name.startsWith('professional'))
      .sort()
      .at(-1) ?? '',
  );
  const content = readFileSync(path);
  const { child, ended } = run();
  // Most moments would miss the file's load. It is among the first, so this waits for the reader's first copy.
  const isReading = (): Promise<boolean> =>
    readdir(join(home, 'scratch'), { recursive: true }).then(
      (paths) => paths.some((each) => each.endsWith('.csv')),
      () => false,
    );
  while (child.exitCode === null && !(await isReading())) await sleep(2);
  await sleep(random.between(0, 200));
  // As a second upload would: the file is cut back, and then grows again.
  const cut = random.between(0, content.length);
  writeFileSync(path, content.subarray(0, cut));
  await sleep(random.between(0, 30));
  appendFileSync(path, content.subarray(cut));
  await ended;
}

async function runTwice({ run, moment, home, from }: Scene): Promise<void> {
  const first = run();
  await moment();
  // One goes round Temporal, so that the two really overlap and only the warehouse keeps them apart.
  await Promise.all([
    succeeded(first),
    succeeded(startNode([MAIN, 'run', 'applecare', '--from', from, '--home', home, '--direct'])),
    succeeded(run()),
  ]);
}

export const FAULTS: Record<string, (scene: Scene) => Promise<void>> = {
  'SIGKILL of the command': signalled('SIGKILL'),
  'Ctrl-C': signalled('SIGINT'),
  'SIGKILL of the Temporal server': killServer,
  'a file that changes': changeFile,
  'runs at once': runTwice,
  'a full disk': fillDisk,
  'SIGKILL of the worker': killWorker,
};
