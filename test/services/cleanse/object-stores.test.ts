import { userInfo } from 'node:os';
import { join } from 'node:path';
import { storeFor } from '../../../adapters/storage/store-for';
import { burnish, burnishJson } from '../../support/command';
import { tempFolder } from '../../support/folders';
import { sampleOf } from '../../support/cleanse/batches';
import { allRuns, textOf } from '../../support/history';
import { startGcs } from '../../support/servers/gcs';
import { startProxy } from '../../support/servers/proxy';
import { startS3 } from '../../support/servers/s3';
import { recordHistory, startTemporal } from '../../support/temporal';

let s3: Awaited<ReturnType<typeof startS3>>;
let temporal: Awaited<ReturnType<typeof startTemporal>>;
beforeAll(async () => {
  [s3, temporal] = await Promise.all([startS3(), startTemporal()]);
});
afterAll(() => Promise.all([s3?.stop(), temporal?.stop()]));

const keysUnder = async (url: string) =>
  (await (await storeFor(url)).list(url)).map((file) => file.url.slice(url.length + 1));

async function upload(source: string, to: string) {
  for (const [name, lines] of Object.entries(sampleOf(source)))
    await (await storeFor(to)).write(`${to}/${name}`, lines.join('\n'));
}

afterEach(async () => {
  const store = await storeFor(s3.url);
  for (const { url } of await store.list(s3.url)) await store.remove(url);
  expect(await keysUnder(s3.url)).toEqual([]);
});

test('cleanse, load and check through the command line, on S3 and Temporal', async () => {
  const options = { home: tempFolder(), env: { ...s3.env, ...temporal.env } };
  const worker = await temporal.startWorker(options);
  const [raw, clean] = [`${s3.url}/raw`, `${s3.url}/clean`];
  const cleanse = (source: string) =>
    burnishJson(
      ['cleanse', source, '--customer', 'acme', '--batch', 'b1', '--from', `${raw}/${source}`, '--to', clean],
      options,
    );
  for (const source of ['encounter', 'death-master']) {
    await upload(source, `${raw}/${source}`);
    await cleanse(source);
  }
  const again = await cleanse('encounter');
  expect(again).toMatchObject({
    startedBy: userInfo().username,
    command: expect.stringMatching(/^burnish cleanse encounter --customer acme/),
    counts: { rowsIn: 5, cleansed: 3, errors: 2, unmatched: { main: 2, patients: 1 } },
  });
  expect((await keysUnder(`${raw}/encounter`)).filter((key) => key.endsWith('.done'))).toHaveLength(1);
  expect(await keysUnder(clean)).toEqual([
    'acme/cleansed/death-master/standard/b1.parquet',
    'acme/cleansed/encounter/standard/b1.parquet',
    'acme/error/death-master/standard/b1.csv',
    'acme/error/encounter/standard/b1.csv',
  ]);

  expect((await burnish(['load-check', '--from', clean], options)).code).toBe(1);
  const { workflowId } = await burnishJson(['load-activities', '--from', clean, '--detach'], options);
  await temporal.client.workflow.getHandle(workflowId).result();
  expect(await burnishJson(['load-check', '--from', clean], options)).toMatchObject({
    ok: true,
    batches: [
      { warehouse: 5, parquet: 5, done: 5 },
      { warehouse: 3, parquet: 3, done: 3 },
    ],
  });
  const people = await burnish(['query-activities', 'SELECT last_name, birth_date FROM contactable_person'], options);
  expect(people.stdout).toBe("last_name  birth_date\nO'Brien    03/04/1961\n");

  for (const { workflowId, type, handle, history } of await allRuns(temporal.client)) {
    expect(textOf(history)).not.toMatch(/Brien|899010001/i);
    if (workflowId.startsWith('cleanse-acme-death-master') && type === 'cleanse')
      await recordHistory(handle, 'cleanse');
    if (type === 'loadActivities') await recordHistory(handle, 'load-activities');
  }
  await worker.stop();
}, 240_000);

test('a bucket that may only be read gets its .done file under --to, where the check finds it', async () => {
  const proxy = await startProxy(s3.endpoint);
  proxy.faultFor = ({ method, url }) => (method === 'PUT' && url.includes('/raw/') ? { status: 403 } : undefined);
  const options = { home: tempFolder(), env: { ...s3.env, AWS_ENDPOINT_URL_S3: proxy.endpoint } };
  const to = tempFolder();
  try {
    await upload('prospects', `${s3.url}/raw`);
    const flags = ['--customer', 'acme', '--batch', 'b1', '--from', `${s3.url}/raw`, '--to', to, '--direct'];
    const { doneFile } = await burnishJson(['cleanse', 'prospects', ...flags], options);
    expect(doneFile).toMatch(join(to, 'acme/done/prospects/standard/b1_'));
    await burnishJson(['load-activities', '--from', to, '--direct'], options);
    expect((await burnishJson(['load-check'], options)).ok).toBe(true);
  } finally {
    await proxy.stop();
  }
});

test('a detached batch goes from and to Google Cloud Storage', async () => {
  const gcs = await startGcs();
  const options = { home: tempFolder(), env: { ...gcs.env, ...temporal.env } };
  const worker = await temporal.startWorker(options);
  try {
    const [raw, clean] = [`${gcs.url}/raw`, `${gcs.url}/clean`];
    await upload('new-movers', raw);
    const flags = ['--customer', 'acme', '--batch', 'b1', '--from', raw, '--to', clean, '--detach'];
    const { workflowId } = await burnishJson(['cleanse', 'new-movers', ...flags], options);
    await temporal.client.workflow.getHandle(workflowId).result();
    expect([...(await keysUnder(raw)), ...(await keysUnder(clean))]).toEqual([
      expect.stringMatching(/^b1_\d{8}_\d+\.done$/),
      'new-movers.csv',
      'acme/cleansed/new-movers/standard/b1.parquet',
      'acme/error/new-movers/standard/b1.csv',
    ]);
    await burnishJson(['load-activities', '--from', clean], options);
    expect(await burnishJson(['load-check'], options)).toMatchObject({ ok: true, batches: [{ warehouse: 2 }] });
  } finally {
    await Promise.all([worker.stop(), gcs.stop()]);
  }
});
