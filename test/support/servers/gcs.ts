import { join } from 'node:path';
import { loadGoogleClientNatively } from './google';
import { freePort, installed, startServer } from './process';

/** As `startS3`, for Google Cloud Storage. */
export async function startGcs(bucket = 'burnish') {
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const flags = `-scheme http -host 127.0.0.1 -port ${port} -backend memory -log-level error`.split(' ');
  const makeBucket = { method: 'POST', body: JSON.stringify({ name: bucket }) };
  const server = await startServer(
    [
      join(installed('gcs'), 'fake-gcs-server'),
      ...flags,
      '-public-host',
      `127.0.0.1:${port}`,
      '-external-url',
      endpoint,
    ],
    async () => (await fetch(`${endpoint}/storage/v1/b?project=test`, makeBucket)).ok,
  );
  const env = { STORAGE_EMULATOR_HOST: endpoint, METADATA_SERVER_DETECTION: 'none' };
  Object.assign(process.env, env);
  loadGoogleClientNatively();
  return { ...server, endpoint, env, url: `gs://${bucket}` };
}
