import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { storeFor } from '../../../adapters/storage/store-for';
import { burnishJson, eventually } from '../../support/command';
import { tempFolder } from '../../support/folders';
import { goldDigest } from '../../support/gold';
import { startGcs } from '../../support/servers/gcs';
import { startProxy } from '../../support/servers/proxy';
import { startS3 } from '../../support/servers/s3';
import { startTemporal } from '../../support/temporal';

const running: { stop(): unknown }[] = [];
afterAll(async () => {
  for (const server of running.reverse()) await server.stop();
});
async function keep<T extends { stop(): unknown }>(starting: Promise<T>) {
  const server = await starting;
  running.push(server);
  return server;
}

test('two workers that share no disk split a run, and one ends it when the other is killed', async () => {
  const [s3, gcs, temporal] = await Promise.all([keep(startS3()), keep(startGcs()), keep(startTemporal())]);
  const [files, undisturbed] = [tempFolder(), tempFolder()];
  await burnishJson(['generate', 'applecare', '--lines', '2000', '--deliveries', '2', '--to', files]);
  await burnishJson(['run', 'applecare', '--from', files, '--direct'], { home: undisturbed });
  const bucket = await storeFor(gcs.url);
  for (const name of readdirSync(files)) await bucket.moveIn(join(files, name), `${gcs.url}/drops/2024/${name}`);
  await bucket.write(`${gcs.url}/drops/2023/members_20231231.txt`, 'not in the glob');

  const home = `${s3.url}/home`;
  // Every command needs these, or its client would go looking for real credentials.
  const remote = { home, env: { ...s3.env, ...gcs.env, ...temporal.env } };

  // Each reaches the home through a proxy of its own, which shows who did what.
  const [doomed, survivor] = await Promise.all(
    [0, 1].map(async () => {
      const [proxy, cwd, scratch] = [await keep(startProxy(s3.endpoint)), tempFolder(), tempFolder()];
      const env = { ...remote.env, AWS_ENDPOINT_URL_S3: proxy.endpoint, BURNISH_SCRATCH: scratch };
      const wrote = (dataset: string) =>
        proxy.requests.some(({ method, url }) => method === 'PUT' && url.includes(`/${dataset}/applecare/parts/`));
      return { proxy, cwd, scratch, wrote, process: await temporal.startWorker({ home, cwd, env }) };
    }),
  );
  // It hangs in its first write of gold, so that it is certain to die in the middle of a step.
  doomed.proxy.faultFor = () => (doomed.wrote('gold_claims') ? new Promise(() => undefined) : undefined);

  const run = burnishJson(['run', 'applecare', '--from', `${gcs.url}/drops/*4/*.txt`], remote);
  await Promise.race([run, eventually(() => doomed.wrote('gold_claims'), 400_000)]);
  await doomed.process.stop('SIGKILL');
  expect((await run).polish).toMatchObject({ release: 1, published: true });

  for (const { wrote } of [doomed, survivor])
    expect([wrote('silver_claims'), wrote('gold_claims')]).toEqual([true, true]);
  expect(await goldDigest('applecare', remote)).toEqual(await goldDigest('applecare', { home: undisturbed }));
  expect((await survivor.process.stop()).code).toBe(0);
  expect([readdirSync(survivor.scratch), existsSync(join(survivor.cwd, '.burnish'))]).toEqual([[], false]);

  const out = tempFolder();
  await burnishJson(['export', 'applecare', '--format', 'csv', '--to', out], { home: undisturbed });
  await burnishJson(['export', 'applecare', '--format', 'csv', '--to', `${gcs.url}/out`], remote);
  const linesOf = (content: unknown) => String(content).split('\n').sort();
  expect(linesOf(await bucket.read(`${gcs.url}/out/member.csv`))).toEqual(
    linesOf(readFileSync(join(out, 'member.csv'))),
  );
}, 900_000);
