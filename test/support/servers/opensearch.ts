import { execFileSync } from 'node:child_process';
import { cpSync, realpathSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { tempFolder } from '../folders';
import { freePort, installed, startServer } from './process';
import { unprivileged } from './unprivileged';

/** One empty node on a free port. */
export async function startOpenSearch() {
  // A copy, since the node writes into its own folder and its user may not be able to read the cache.
  const folder = tempFolder();
  cpSync(join(installed('opensearch'), 'opensearch-2.19.6'), folder, { recursive: true });
  const port = await freePort();
  const settings = {
    'discovery.type': 'single-node',
    'network.host': '127.0.0.1',
    'http.port': port,
    'transport.port': await freePort(),
    'cluster.routing.allocation.disk.threshold_enabled': false,
  };
  writeFileSync(join(folder, 'config/opensearch.yml'), JSON.stringify(settings));
  const java = realpathSync(execFileSync('sh', ['-c', 'command -v java'], { encoding: 'utf8' }).trim());
  const env = {
    PATH: process.env.PATH,
    OPENSEARCH_JAVA_HOME: resolve(java, '../..'),
    OPENSEARCH_TMPDIR: folder,
    OPENSEARCH_JAVA_OPTS: '-Xms512m -Xmx512m -XX:TieredStopAtLevel=1',
  };

  const url = `http://127.0.0.1:${port}`;
  const server = await startServer(
    [...unprivileged(folder), join(folder, 'bin/opensearch')],
    async () => (await fetch(`${url}/_cluster/health`)).ok,
    { cwd: folder, env },
  );
  return {
    url,
    stop: server.stop,
    async request(method: string, path: string, body?: object) {
      const headers = { 'content-type': 'application/json' };
      const answer = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
      if (!answer.ok) throw new Error(await answer.text());
      return JSON.parse(await answer.text());
    },
  };
}
