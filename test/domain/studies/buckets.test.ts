import { constantRows } from '../../../domain/sql/relation';
import { bucketsFrom, bucketStarts } from '../../../domain/studies/buckets';
import { openHome } from '../../support/work';

test('buckets hold every key once, in order, and a heavy key ends its bucket', async () => {
  const rows = [
    ['a', 4],
    ['B', 4],
    ['c', 30],
    ['a', 4],
    ['é', 1],
    ['😀', 1],
    ["d'", 1],
  ] as const;
  const weights = constantRows(
    { key: 'text', bytes: 'integer' },
    rows.map(([key, bytes]) => ({ key, bytes })),
  );
  const { work } = await openHome();
  const buckets = await work(async ({ warehouse }) => {
    const starts = await warehouse.rows(
      bucketStarts(weights, 10).orderBy(({ start }) => [start]),
      {},
    );
    return Promise.all(
      bucketsFrom(starts.map(({ start }) => start!)).map(async (within) => {
        const found = await warehouse.rows(
          weights.where(({ key }) => within(key)).orderBy(({ key }) => [key]),
          {},
        );
        return found.map(({ key }) => key).join(' ');
      }),
    );
  });
  expect(buckets).toEqual(['B a a', 'c', "d' é 😀"]);
});
