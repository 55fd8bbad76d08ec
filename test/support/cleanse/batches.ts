import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { queryActivities } from '../../../activities/cleanse/loaded-batches';
import { parquetScan } from '../../../adapters/warehouse/duckdb/database';
import { cleanseResultSchema } from '../../../domain/cleanse/batch';
import { findSource } from '../../../domain/cleanse/formats';
import { loadActivitiesResultSchema } from '../../../domain/cleanse/loaded';
import type { BurnishConfig } from '../../../domain/config';
import { type Files, tempFolder, writeFiles } from '../folders';
import { openHome } from '../work';

export const sampleOf = (source: string) => findSource(source, {}).sample!;

/** A death master record. */
export const deathRecord = (
  code: string,
  ssn: string,
  died: string,
  { last = 'DOE', first = 'JAN', born = '01011940' } = {},
) => `${code}${ssn}${last.padEnd(24)}${first.padEnd(30)}V${died.padEnd(8)}${born}`.padEnd(100);

/** A home and an output folder, with the cleanse jobs run in the test's process. */
export async function openCleansing(config: BurnishConfig = {}, to = tempFolder()) {
  const { home, runJob, work } = await openHome(config);
  const readParquet = (path: string) =>
    work(({ database, signal }) => database.read(`SELECT * FROM ${parquetScan([path])}`, signal));
  return {
    home,
    to,
    work,
    /** `files` may be the folder that already holds them. */
    async cleanse(source: string, files: Files | string = sampleOf(source), input: object = {}) {
      const from = typeof files === 'string' ? files : writeFiles(files);
      const result = cleanseResultSchema.parse(
        await runJob('cleanse', { source, customer: 'acme', batch: 'b1', from, to, ...input }),
      );
      const errors = parse<Record<string, string>>(readFileSync(result.errorsFile), { columns: true });
      return {
        ...result,
        rows: await readParquet(result.cleansedFile),
        errors,
        reasons: errors.map((row) => row.errors),
      };
    },
    load: async (input: object = {}) =>
      loadActivitiesResultSchema.parse(await runJob('load-activities', { from: to, ...input })),
    query: (sql: string) => work((context) => queryActivities(sql, context)),
  };
}
