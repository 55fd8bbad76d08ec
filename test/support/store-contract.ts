import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { storeFor } from '../../adapters/storage/store-for';
import { tempFolder, writeFiles } from './folders';

const sha = (content: Buffer) => createHash('sha256').update(content).digest('hex');

/** What every store must do. `newFolder` gives the URL of an empty one. */
export function storeContract(newFolder: () => string) {
  async function filled(names: string[]) {
    const root = newFolder();
    const store = await storeFor(root);
    await Promise.all(names.map((name) => store.write(`${root}/${name}`, name)));
    const list = async (location: string, options?: object) =>
      (await store.list(`${root}/${location}`, options)).map(({ url }) => url.slice(root.length + 1));
    return { root, store, list };
  }

  it('lists a folder at any depth, and not a neighbour whose name starts alike', async () => {
    const { list } = await filled(['drop/b.csv', 'drop/a/c.csv', 'drop2/d.csv']);
    expect(await list('drop')).toEqual(['drop/a/c.csv', 'drop/b.csv']);
    expect(await list('drop/b.csv')).toEqual(['drop/b.csv']);
    expect(await list('dro')).toEqual([]);
  });

  it('takes a location for a glob only where nothing has that very name', async () => {
    const { list } = await filled([
      ...['2024-01/a1.csv', '2024-01/a2.txt', '2024-01/.a3.csv', '2024-02/old/a4.csv', '2025-01/b.csv'],
      ...['x[1]/c.csv', 'x1/d.txt'],
    ]);
    expect(await list('2024-01/*.csv')).toEqual(['2024-01/a1.csv']);
    expect(await list('2024-*')).toEqual(['2024-01/a1.csv', '2024-01/a2.txt', '2024-02/old/a4.csv']);
    expect(await list('**/a?.csv')).toEqual(['2024-01/a1.csv', '2024-02/old/a4.csv']);
    expect(await list('202[5-9]-01/*.{csv,txt}')).toEqual(['2025-01/b.csv']);
    expect(await list('202[!5]-02/**')).toEqual(['2024-02/old/a4.csv']);
    expect(await list('x[1]')).toEqual(['x[1]/c.csv']);
    expect(await list('x[1]/*.csv')).toEqual(['x[1]/c.csv']);
    expect(await list('2024-*', { literal: true })).toEqual([]);
  });

  it('keeps odd names as they are', async () => {
    const names = ['a b+c.csv', 'per%20cent#1?.csv', 'é&=.csv'];
    const { root, store, list } = await filled(names.map((name) => `odd/${name}`));
    expect(await list('odd')).toEqual(names.map((name) => `odd/${name}`));
    for (const name of names) expect(String(await store.read(`${root}/odd/${name}`))).toBe(`odd/${name}`);
  });

  it('gives the same stamp in a listing and alone, and another after a change', async () => {
    const { root, store } = await filled(['a']);
    const [listed] = await store.list(root);
    expect(await store.stat(`${root}/a`)).toMatchObject({ stamp: listed.stamp, size: 1 });
    expect(Math.abs(listed.modifiedAt - Date.now())).toBeLessThan(120_000);
    await store.write(`${root}/a`, 'b');
    expect((await store.stat(`${root}/a`))!.stamp).not.toBe(listed.stamp);
  });

  it('has nothing for a file that is gone, and removes it twice without complaint', async () => {
    const { root, store } = await filled(['a']);
    await store.remove(`${root}/a`);
    await store.remove(`${root}/a`);
    expect([await store.stat(`${root}/a`), await store.read(`${root}/a`)]).toEqual([undefined, undefined]);
  });

  it('reads a range of bytes, up to the end', async () => {
    const { root, store } = await filled(['abcdef']);
    const range = async (start: number, length: number) =>
      String(await store.readRange(`${root}/abcdef`, start, length));
    expect([await range(0, 1), await range(2, 2), await range(4, 9), await range(6, 1), await range(1, 0)]).toEqual([
      'a',
      'cd',
      'ef',
      '',
      '',
    ]);
  });

  it('lets only the first writer create a file', async () => {
    const { root, store } = await filled([]);
    expect([await store.create(`${root}/a`, 'one'), await store.create(`${root}/a`, 'one')]).toEqual([true, false]);
    expect(await store.create(`${root}/a`, 'two')).toBe(false);
    expect(String(await store.read(`${root}/a`))).toBe('one');
  });

  it.each([0, 17 * 2 ** 20])('moves a file of %d bytes in and gives it back', async (size) => {
    const { root, store } = await filled([]);
    const content = randomBytes(size);
    const source = join(writeFiles({ source: content }), 'source');
    await store.moveIn(source, `${root}/big.bin`);
    expect(existsSync(source)).toBe(false);
    const folder = tempFolder();
    const paths = await Promise.all([1, 2].map(() => store.localPath(`${root}/big.bin`, folder)));
    expect(paths[0]).toBe(paths[1]);
    expect(sha(readFileSync(paths[0]))).toBe(sha(content));
  });
}
