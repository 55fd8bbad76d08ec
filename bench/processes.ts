// Runs and watches whole processes. It reads /proc, so it needs Linux.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const MAIN = join(__dirname, '../dist/client/main.js');

export interface Ending {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
  readonly seconds: number;
}

export interface Started {
  readonly child: ChildProcess;
  readonly ended: Promise<Ending>;
}

function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

const allPids = (): number[] => readdirSync('/proc').map(Number).filter(Number.isInteger);

/** A process and all that it has started. */
export function family(pid: number): number[] {
  const parents = allPids().map((other) => [other, Number(/^PPid:\s+(\d+)/m.exec(procFile(other, 'status'))?.[1])]);
  const below = (parent: number): number[] => [
    parent,
    ...parents.filter(([, of]) => of === parent).flatMap(([child]) => below(child)),
  ];
  return below(pid);
}

export const commandLineOf = (pid: number): string[] => procFile(pid, 'cmdline').split('\0');

/** The processes whose command line names this folder. */
export const processesIn = (folder: string): number[] =>
  allPids().filter((pid) => procFile(pid, 'cmdline').includes(folder));

export function startNode(words: readonly string[], env: Record<string, string> = {}): Started {
  const startedAt = performance.now();
  const inherited = Object.entries(process.env).filter(([name]) => !/^(TEMPORAL_|BURNISH_(?!TEMPORAL_BIN))/.test(name));
  const child = spawn(process.execPath, words, {
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  const ended = new Promise<Ending>((resolve) =>
    child.on('close', (code) => resolve({ code, ...output, seconds: (performance.now() - startedAt) / 1000 })),
  );
  return { child, ended };
}

export async function succeeded({ ended }: Started): Promise<Ending> {
  const ending = await ended;
  if (ending.code !== 0) throw new Error(`A command exited with ${ending.code}: ${ending.stderr}`);
  return ending;
}

/** Runs to the end, and adds up the resident memory of the whole family of processes four times a second. */
export async function measure(words: readonly string[]): Promise<Ending & { peakBytes: number }> {
  // Or else this process would wait on the disk for what the one before it wrote.
  execFileSync('sync');
  const started = startNode(words);
  let peakBytes = 0;
  const sampler = setInterval(() => {
    const sizes = family(started.child.pid ?? 0).map((pid) =>
      Number(/^VmRSS:\s+(\d+)/m.exec(procFile(pid, 'status'))?.[1] ?? 0),
    );
    peakBytes = Math.max(
      peakBytes,
      sizes.reduce((sum, kilobytes) => sum + kilobytes * 1024, 0),
    );
  }, 250);
  const ending = await succeeded(started).finally(() => clearInterval(sampler));
  return { ...ending, peakBytes };
}
