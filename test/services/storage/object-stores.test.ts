import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { storeFor } from '../../../adapters/storage/store-for';
import { tempFolder, writeFiles } from '../../support/folders';
import { startGcs } from '../../support/servers/gcs';
import { type SeenRequest, startProxy } from '../../support/servers/proxy';
import { startS3 } from '../../support/servers/s3';
import { storeContract } from '../../support/store-contract';

const isWrite = ({ method }: SeenRequest) => method === 'PUT' || method === 'POST';

describe.each([
  { name: 'S3', start: startS3, variable: 'AWS_ENDPOINT_URL_S3' },
  { name: 'GCS', start: startGcs, variable: 'STORAGE_EMULATOR_HOST' },
])('$name', ({ start, variable }) => {
  let server: Awaited<ReturnType<typeof start>>;
  let proxy: Awaited<ReturnType<typeof startProxy>>;
  const newFolder = () => `${server.url}/${randomUUID()}`;

  beforeAll(async () => {
    server = await start();
    proxy = await startProxy(server.endpoint);
  });
  afterAll(() => Promise.all([server?.stop(), proxy?.stop()]));

  storeContract(newFolder);

  it('lists more than one page', async () => {
    const root = newFolder();
    const store = await storeFor(root);
    for (let start = 0; start < 1010; start += 10) {
      await Promise.all(Array.from({ length: 10 }, (_, index) => store.write(`${root}/${start + index}`, 'x')));
    }
    expect(new Set((await store.list(root)).map(({ url }) => url)).size).toBe(1010);
  });

  it('says for good that a bucket does not exist', async () => {
    const url = `${server.url}-missing/drop`;
    await expect((await storeFor(url)).list(url)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining('no such bucket'),
    });
  });

  describe('on a bad network', () => {
    beforeAll(() => void (process.env[variable] = proxy.endpoint));
    afterAll(() => void (process.env[variable] = server.endpoint));

    it('tries an upload again', async () => {
      const url = `${newFolder()}/a`;
      const store = await storeFor(url);
      const left = proxy.inject(isWrite, { status: 503 }, { status: 429 });
      await store.moveIn(join(writeFiles({ a: 'content' }), 'a'), url);
      expect([left, String(await store.read(url))]).toEqual([[], 'content']);
    });

    it('never takes half a download for the file', async () => {
      const url = `${newFolder()}/a`;
      const store = await storeFor(url);
      await store.write(url, 'x'.repeat(100_000));
      const isDownload = (request: SeenRequest) => request.method === 'GET' && /alt=media|GetObject/.test(request.url);
      const left = proxy.inject(isDownload, 'cut the body', { status: 500 });
      expect(readFileSync(await store.localPath(url, tempFolder()))).toHaveLength(100_000);
      expect(left).toEqual([]);
    });

    it('knows that it created a file when the answer was lost', async () => {
      const url = `${newFolder()}/a`;
      const left = proxy.inject(isWrite, 'lose the answer');
      expect(await (await storeFor(url)).create(url, 'mine')).toBe(true);
      expect(left).toEqual([]);
    });

    it('does not try again when access is refused', async () => {
      const url = `${newFolder()}/a`;
      const left = proxy.inject(isWrite, { status: 403 }, { status: 403 });
      await expect((await storeFor(url)).write(url, 'x')).rejects.toMatchObject({
        name: 'InputError',
        message: expect.stringContaining('access was refused'),
      });
      expect(left).toHaveLength(1);
    });
  });
});
