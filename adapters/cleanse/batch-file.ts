// A cleansed batch as a Parquet file.
import { z } from 'zod';
import { ACTIVITY } from '../../domain/cleanse/activity';
import { type BatchLabel, batchLabelSchema } from '../../domain/cleanse/batch';
import { InputError, isInputError } from '../../domain/errors';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import { type Database, parquetScan, pathToRead } from '../warehouse/duckdb/database';
import { parseJsonAs } from './done-file';

const { quoteIdentifier, quoteText } = duckdbDialect;
const LABEL_KEY = 'burnish';
const MODEL_COLUMNS = Object.keys(ACTIVITY).map(quoteIdentifier).join(', ');

interface Context {
  readonly database: Database;
  readonly signal: AbortSignal;
}

const totalsSchema = z.object({
  rows: z.number(),
  amount: z.string().nullable(),
  revisions: z.number(),
  checksum: z.string(),
});
export type BatchTotals = z.infer<typeof totalsSchema>;

/** Copies activities to `path` in the order of their records, with the label in the file's footer. */
export async function labelBatchFile(
  rowsPath: string,
  label: BatchLabel,
  path: string,
  context: Context,
): Promise<void> {
  // BigQuery hands money back with more places.
  const rows = `SELECT * REPLACE (CAST(amount AS ${duckdbDialect.types.money}) AS amount) FROM ${parquetScan([rowsPath])}`;
  const options = `FORMAT parquet, KV_METADATA {${LABEL_KEY}: ${quoteText(JSON.stringify(label))}}`;
  await context.database.copy(`${rows} ORDER BY source_file, record_number`, path, context.signal, options);
}

export async function totalsOfBatchFile(path: string, { database, signal }: Context): Promise<BatchTotals> {
  const values = Object.keys(ACTIVITY).map((name) => `coalesce(CAST(${quoteIdentifier(name)} AS VARCHAR), '')`);
  const [totals] = await database.read(
    `SELECT count(*) AS rows, CAST(sum(amount) AS VARCHAR) AS amount,
       count(*) FILTER (operation IN ('change', 'delete')) AS revisions,
       md5(concat(count(*), ':', bit_xor(md5_number(concat_ws(chr(31), ${values.join(', ')}))))) AS checksum
     FROM ${parquetScan([path])}`,
    signal,
  );
  return totalsSchema.parse(totals);
}

/** `url` is what an error calls the file. */
export async function inspectBatchFile(
  path: string,
  url: string,
  context: Context,
): Promise<{ label: BatchLabel; totals: BatchTotals }> {
  const refusal = new InputError(`${url} is damaged, or was not written by this version of burnish cleanse.`);
  try {
    const [found] = await context.database.read(
      `SELECT decode(value) AS label FROM parquet_kv_metadata(${pathToRead(path)}) WHERE key = '${LABEL_KEY}'`,
      context.signal,
    );
    const label = typeof found?.label === 'string' ? parseJsonAs(batchLabelSchema, found.label) : undefined;
    if (!label) throw refusal;
    return { label, totals: await totalsOfBatchFile(path, context) };
  } catch (error) {
    throw isInputError(error) ? refusal : error;
  }
}

/** Copies the activity model's columns, without the source's own. */
export function copyModelColumns(from: string, to: string, { database, signal }: Context): Promise<number> {
  return database.copy(`SELECT ${MODEL_COLUMNS} FROM ${parquetScan([from])}`, to, signal);
}
