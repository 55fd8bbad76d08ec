import { checkLoad } from '../../../activities/cleanse/check-load';
import { openCleansing } from '../../support/cleanse/batches';
import { startBigQuery } from '../../support/servers/bigquery';

let emulator: Awaited<ReturnType<typeof startBigQuery>>;
beforeAll(async () => {
  emulator = await startBigQuery();
});
afterAll(() => emulator?.stop());

test('BigQuery cleanses, loads and checks as the embedded warehouse does', async () => {
  const embedded = await openCleansing();
  const bigquery = await openCleansing({ engine: 'bigquery' }, embedded.to);
  const here = await embedded.cleanse('prospects');
  const there = await bigquery.cleanse('prospects');
  expect([there.rows, there.errors, there.checksum]).toEqual([here.rows, here.errors, here.checksum]);

  for (const source of ['encounter', 'death-master']) await embedded.cleanse(source);
  await Promise.all([embedded.load(), bigquery.load()]);
  for (const sql of [
    'SELECT * FROM activity ORDER BY activity_id',
    'SELECT * FROM contactable_person ORDER BY person_key',
  ]) {
    const rows = await embedded.query(sql);
    expect(rows.length).toBeGreaterThan(1);
    expect(await bigquery.query(sql)).toEqual(rows);
  }
  const checks = await bigquery.work((context) => checkLoad({}, context));
  expect(checks.map(({ warehouse, differences }) => [warehouse, differences])).toEqual([
    [5, []],
    [3, []],
    [2, []],
  ]);
}, 300_000);
