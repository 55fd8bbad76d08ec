import { spawn, type SpawnOptions } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../../../workers/temporal/binary';
import { eventually } from '../command';
import { ROOT } from '../folders';

export { freePort } from '../../../workers/temporal/dev-server';

/** The folder into which `scripts/install-servers.sh` put a server. */
export function installed(name: string) {
  const folder = join(cacheFolder(), 'servers', name);
  if (!existsSync(folder)) throw new Error(`${name} is not installed. Run: scripts/install-servers.sh ${name}`);
  return folder;
}

/** Starts a server that cannot outlive the test's process, and waits until `isReady` says so. */
export async function startServer(command: string[], isReady: () => unknown, options: SpawnOptions = {}) {
  const supervisor = join(ROOT, 'dist/workers/temporal/supervisor.js');
  const child = spawn(process.execPath, [supervisor, 'ask', ...command], {
    ...options,
    stdio: ['pipe', 'ignore', 'pipe'],
  });
  let complaint = '';
  child.stderr!.on('data', (text) => (complaint = `${complaint}${text}`.slice(-4000)));
  const ended = new Promise((resolve) => child.on('exit', resolve));
  await eventually(async () => {
    if (child.exitCode !== null) throw new Error(`${command[0]} ended: ${complaint}`);
    return (async () => isReady())().catch(() => false);
  }, 180_000);
  return {
    async stop() {
      child.stdin!.end();
      await ended;
    },
  };
}
