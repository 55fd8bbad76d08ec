import { IdLog } from '../../../adapters/batches/id-log';
import { Home } from '../../../adapters/storage/home';
import { tempFolder } from '../../support/folders';

const recordsOf = (partition: number, ids: number[]) =>
  ids.map((id, offset) => ({ partition, offset, value: null, headers: [{ id: `member-${id}` }] }));
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => from + index);

test('validators that race agree on who holds each id, and one that starts later gives the same answers', async () => {
  const home = await Home.open(tempFolder());
  const partitions = [
    recordsOf(0, [...range(0, 2000), 5]),
    recordsOf(1, range(1000, 3000)),
    recordsOf(2, range(2500, 3500)),
  ];
  const ask = () =>
    Promise.all(partitions.map(async (records) => [...(await new IdLog(home, 't', 'id').duplicates('b', records))]));
  const first = await ask();
  expect(first.flat()).toHaveLength(5001 - 3500);
  expect(await ask()).toEqual(first);
  expect((await new IdLog(home, 't', 'id').duplicates('other', partitions[1])).size).toBe(0);

  await IdLog.remove(home, { tenant: 't', id: 'b' });
  expect(await home.list('batches/ids')).toHaveLength(1);
});
