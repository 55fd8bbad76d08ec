import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorField } from '../../domain/errors';

/** When the kernel started a process, where it tells. That keeps a reused process id from passing for the old one. */
function startOf(pid: number): string {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z' ? 'ended' : (fields[19] ?? '0');
  } catch {
    return '0';
  }
}

const thisHost = (): string => hostname().replace(/[^\w.-]/g, '-');

/** Names a process, in a form that can be part of a file's name. */
export function processIdentity(pid: number = process.pid): string {
  return `${thisHost()}@${pid}@${startOf(pid)}`;
}

/** A process on another host cannot be seen, and is taken to be running. */
export function isRunning(identity: string): boolean {
  const [host, pid, start] = identity.split('@');
  if (host !== thisHost()) return true;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (errorField(error, 'code') !== 'EPERM') return false;
  }
  return startOf(Number(pid)) === start;
}
