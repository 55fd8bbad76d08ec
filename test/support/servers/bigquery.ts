import { join } from 'node:path';
import { tempFolder } from '../folders';
import { loadGoogleClientNatively } from './google';
import { freePort, installed, startServer } from './process';

/** A BigQuery emulator. Give `env` to a command. It is also set in the test's own process, for `openHome`. */
export async function startBigQuery() {
  const folder = installed('bigquery');
  const [port, grpcPort] = [await freePort(), await freePort()];
  const endpoint = `http://127.0.0.1:${port}`;
  const flags = `--host 127.0.0.1 --port ${port} --grpc-port ${grpcPort} --project burnish`.split(' ');
  const server = await startServer(
    [join(folder, 'venv/bin/python'), '-I', join(__dirname, 'bigquery.py'), ...flags, '--data-dir', tempFolder()],
    async () => (await fetch(`${endpoint}/bigquery/v2/projects/burnish/datasets`)).ok,
    { env: { PATH: process.env.PATH, HOME: join(folder, 'home') } },
  );
  const env = { BIGQUERY_EMULATOR_HOST: endpoint, METADATA_SERVER_DETECTION: 'none' };
  Object.assign(process.env, env);
  loadGoogleClientNatively();
  return { ...server, endpoint, env };
}
