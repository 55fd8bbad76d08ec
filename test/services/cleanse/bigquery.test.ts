import { readFileSync } from 'node:fs';
import { openBigQuery, type TestBigQuery } from '../../support/bigquery';
import { openCleansing, sampleOf } from '../../support/cleanse/batches';
import { burnishJson } from '../../support/command';
import { tempFolder, writeFiles } from '../../support/folders';

let bigquery: TestBigQuery;
beforeAll(async () => {
  bigquery = await openBigQuery();
});
afterAll(() => bigquery?.stop());

test('BigQuery cleanses, loads and checks as the embedded warehouse does', async () => {
  const options = { home: tempFolder(), ...bigquery.options };
  const onBigQuery = (...words: string[]) => burnishJson([...words, '--engine', 'bigquery'], options);
  const embedded = await openCleansing({ engine: 'duckdb' });
  const here = await embedded.cleanse('prospects');
  const places = ['--from', writeFiles(sampleOf('prospects')), '--to', tempFolder()];
  const there = await onBigQuery('cleanse', 'prospects', '--customer', 'acme', '--batch', 'b1', ...places, '--direct');
  expect([there.counts, there.checksum]).toEqual([here.counts, here.checksum]);
  expect(readFileSync(there.errorsFile, 'utf8')).toBe(readFileSync(here.errorsFile, 'utf8'));

  for (const source of ['encounter', 'death-master']) await embedded.cleanse(source);
  await Promise.all([embedded.load(), onBigQuery('load-activities', '--from', embedded.to, '--direct')]);
  for (const sql of [
    'SELECT * FROM activity ORDER BY activity_id',
    'SELECT * FROM contactable_person ORDER BY person_key',
  ]) {
    const rows = await embedded.query(sql);
    expect(rows.length).toBeGreaterThan(1);
    expect(await onBigQuery('query-activities', sql)).toEqual(rows);
  }
  expect(await onBigQuery('load-check')).toMatchObject({
    ok: true,
    batches: [{ warehouse: 5 }, { warehouse: 3 }, { warehouse: 2 }],
  });
  expect(await bigquery.read('SELECT count(*) AS people FROM {activities.contactable_person}')).toEqual([
    { people: 2 },
  ]);
  await bigquery.expectValidSql();
}, 600_000);
