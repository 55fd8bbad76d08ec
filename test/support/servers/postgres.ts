import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { tempFolder } from '../folders';
import { freePort, startServer } from './process';
import { unprivileged } from './unprivileged';

const DEBIAN = '/usr/lib/postgresql';

function program(name: string) {
  const version = existsSync(DEBIAN) && readdirSync(DEBIAN).sort().at(-1);
  return version ? join(DEBIAN, version, 'bin', name) : name;
}

/** A new cluster on a free port, whose user `postgres` has this password. */
export async function startPostgres(password: string) {
  const folder = tempFolder();
  writeFileSync(join(folder, 'password'), password);
  chmodSync(folder, 0o700);
  const asUser = unprivileged(folder);
  const flags = ['-D', 'data', '-U', 'postgres', '-A', 'scram-sha-256', '--pwfile=password', '-E', 'UTF8', '--no-sync'];
  const [first, ...rest] = [...asUser, program('initdb'), '--no-locale', ...flags];
  execFileSync(first, rest, { cwd: folder, stdio: 'pipe' });

  const port = await freePort();
  const connect = async () => {
    const client = new Client({ host: '127.0.0.1', port, user: 'postgres', password, database: 'postgres' });
    await client.connect();
    return client;
  };
  const server = await startServer(
    [...asUser, program('postgres'), '-D', 'data', '-h', '127.0.0.1', '-p', `${port}`, '-k', '', '-F'],
    () => connect().then((client) => client.end().then(() => true)),
    { cwd: folder },
  );
  return { port, connect, stop: server.stop };
}
