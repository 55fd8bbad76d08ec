import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT, tempFolder } from './folders';

export interface CommandOptions {
  home?: string;
  cwd?: string;
  env?: Record<string, string | undefined>;
}

const started = new Set<ChildProcess>();
afterAll(() => started.forEach((child) => child.kill('SIGKILL')));

// The user's own settings must not point a test at their servers or their warehouse.
const inherited = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(TEMPORAL_|BURNISH_(?!TEMPORAL_BIN))/.test(name)),
);

/** Starts the built command, as a user would, and lets the test watch it. */
export function startBurnish(words: string[], { home, cwd = tempFolder(), env }: CommandOptions = {}) {
  const child = spawn(process.execPath, [join(ROOT, 'dist/client/main.js'), ...words], {
    cwd,
    env: { ...inherited, BURNISH_HOME: home, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  started.add(child);
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (code) => {
      started.delete(child);
      resolve({ code, ...output });
    }),
  );
  return {
    child,
    output,
    ended,
    /** The first line of standard output, which a server prints when it is ready. */
    firstLine: () =>
      eventually(() => {
        if (child.exitCode) throw new Error(`burnish ${words[0]} ended: ${output.stderr}`);
        return output.stdout.includes('\n') && output.stdout.split('\n')[0];
      }),
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
}

export const burnish = (words: string[], options?: CommandOptions) => startBurnish(words, options).ended;

/** Runs a command that must succeed, and gives its JSON. */
export async function burnishJson(words: string[], options?: CommandOptions) {
  const { code, stdout, stderr } = await burnish([...words, '--json'], options);
  if (code !== 0) throw new Error(`burnish ${words.join(' ')} exited with ${code}: ${stderr}`);
  return JSON.parse(stdout);
}

/** Waits until `probe` gives something truthy. */
export async function eventually<T>(probe: () => T | Promise<T>, timeoutMs = 90_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(50)) {
    const value = await probe();
    if (value) return value as Exclude<NonNullable<T>, false>;
  }
  throw new Error(`Still not so after ${timeoutMs} ms: ${probe}`);
}
