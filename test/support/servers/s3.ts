import { join } from 'node:path';
import { freePort, installed, startServer } from './process';

/**
 * An S3 server with one empty bucket, whose URL is `url`. Give `env` to a command. It is also set in the test's own
 * process, so that `storeFor` reaches this server and never looks for credentials.
 */
export async function startS3(bucket = 'burnish') {
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const server = await startServer(
    [join(installed('s3'), 'venv/bin/moto_server'), '-H', '127.0.0.1', '-p', String(port)],
    async () => (await fetch(`${endpoint}/${bucket}`, { method: 'PUT' })).ok,
  );
  const env = {
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_REGION: 'us-east-1',
    AWS_PROFILE: '',
    AWS_CONFIG_FILE: '/dev/null',
    AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  Object.assign(process.env, env);
  return { ...server, endpoint, env, url: `s3://${bucket}` };
}
