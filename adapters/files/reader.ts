// The one file reader. Every job turns a file into typed rows and rejects through `readFile`.
import type { IsoDate } from '../../domain/dates';
import { InputError, isInputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import type { Account } from '../../domain/layout/account';
import type { FileFormat } from '../../domain/layout/layout';
import { badRows, goodRows, type Typing } from '../../domain/layout/typing';
import { compile } from '../../domain/sql/compile';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import type { AnyRelation } from '../../domain/sql/relation';
import { parquetScan } from '../warehouse/duckdb/database';
import { readBytes } from './bytes';
import { checkCount, checkTotals } from './controls';
import { delimitedRecords } from './delimited';
import { inspect, type Inspection } from './inspect';
import { isJsonLines, jsonRecords } from './json-lines';
import { parquetError, parquetRecords } from './parquet';
import type { FileToOpen, ReaderContext, Records } from './records';
import { asText } from './text';
import { unpack, type Unpacked } from './unpack';

export type { ReaderContext };

export interface FileToRead extends FileToOpen {
  readonly shard: IsoDate;
  /** Tells this table from others in surrogate ids: a partner's and a layout's name, say. */
  readonly scope: string;
}

/** Two Parquet files in the scratch folder. The second exists only if the account has rejects. */
export interface ReadFile {
  /** Of the content, so that packing a file does not make it another. */
  readonly sha256: string;
  readonly format: FileFormat;
  readonly rowsPath: string;
  readonly rejectsPath: string;
  readonly account: Account;
  /** The length of a text file's longest record. */
  readonly longestRecord?: number;
  readonly warnings: readonly string[];
}

async function recordsOf(
  file: FileToOpen,
  kind: Unpacked['kind'],
  found: Inspection,
  context: ReaderContext,
): Promise<Records> {
  if (kind === 'parquet') return parquetRecords(file, context);
  if (kind === 'xlsx') return (await import('./workbook')).workbookRecords(file, context);
  const text = await asText(file, found, context);
  const { format } = file.layout;
  const isPositional = format === 'fixed-width' || format === 'postgres-copy';
  const isJson = text.size === 0 ? format === 'jsonl' : isJsonLines(await readBytes(text.path, 0, 1024), file.name);
  const hasOddStart = format === 'jsonl' && /^\s*\{\s*"/m.test((await readBytes(text.path, 0, 1 << 16)).toString());
  return !isPositional && (isJson || hasOddStart)
    ? jsonRecords(file, text, context)
    : delimitedRecords(file, text, context);
}

/** Flags, by number, the records that are not among the loaded rows. These are in order, so the gaps tell. */
async function missingRecords(
  rowsPath: string,
  count: number,
  { database, signal }: ReaderContext,
): Promise<Uint8Array> {
  const missing = new Uint8Array(count + 1);
  const numbers = `SELECT _record, lag(_record, 1, 0) OVER () AS previous FROM ${parquetScan([rowsPath])}`;
  const last = `SELECT ${count + 1}, coalesce(max(_record), 0) FROM ${parquetScan([rowsPath])}`;
  await database.stream(`FROM (${numbers} UNION ALL ${last}) WHERE _record > previous + 1`, signal, (gaps) => {
    for (const gap of gaps) missing.fill(1, Number(gap.previous) + 1, Number(gap._record));
    return Promise.resolve();
  });
  return missing;
}

export async function readFile(packed: FileToRead, context: ReaderContext): Promise<ReadFile> {
  const { database, scratch, signal } = context;
  const { name, layout, shard } = packed;
  const paths = { rowsPath: scratch.path('parquet'), rejectsPath: scratch.path('parquet') };
  return scratch.within(async (copies) => {
    const inner = { database, scratch: copies, signal };
    const { path, kind } = await unpack(packed.path, name, inner);
    const file = { path, name, layout };
    const found = await inspect(path, signal);
    const records = await recordsOf(file, kind, found, inner);
    const { count, skipped, spelling } = records;
    checkCount(name, records);

    const id = fingerprint(packed.scope, shard, found.sha256).slice(0, 16);
    const typing: Typing = { layout, spelling, origin: { id, file: name, shard } };
    const write = (rows: AnyRelation, source: string, to: string): Promise<number> =>
      database
        .copy(
          compile(rows, duckdbDialect, () => source),
          to,
          signal,
        )
        .catch((error: unknown) => {
          if (kind === 'parquet') throw parquetError(name, error);
          throw isInputError(error) ? new InputError(`${name}: ${error.message}`) : error;
        });

    const loaded = await write(goodRows(typing), records.source, paths.rowsPath);
    let rejected = 0;
    if (loaded < count) {
      // Only the records that did not load are typed again, to find their reasons.
      const source = records.only
        ? await records.only(await missingRecords(paths.rowsPath, count, inner))
        : records.source;
      rejected = await write(badRows(typing), source, paths.rejectsPath);
    }
    if (loaded + rejected !== count) {
      throw new InputError(`${name}: ${count} records were read, but ${loaded + rejected} are accounted for.`);
    }
    await checkTotals(file, records, rejected > 0 ? Object.values(paths) : [paths.rowsPath], inner);
    return {
      ...paths,
      sha256: found.sha256,
      format: records.format,
      account: { read: count + skipped, loaded, rejected, skipped },
      longestRecord: records.longestRecord,
      warnings: records.warnings,
    };
  });
}
