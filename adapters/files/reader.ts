// The one file reader. Every job turns a file into typed rows and rejects through `readFile`.
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { IsoDate } from '../../domain/dates';
import { InputError, isInputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import type { Account } from '../../domain/layout/account';
import { byPosition, type HeaderMatch, matchHeader } from '../../domain/layout/header';
import type { Layout } from '../../domain/layout/layout';
import { badRows, goodRows, type Origin } from '../../domain/layout/typing';
import { compile } from '../../domain/sql/compile';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import type { Scratch } from '../storage/scratch';
import { type Database, pathToRead } from '../warehouse/duckdb/database';
import { inspect, type Inspection } from './inspect';
import { type RawRecord, recordsOf } from './records';
import { linesOf } from './text';

export interface FileToRead {
  readonly path: string;
  /** The name that rows, rejects and messages carry. */
  readonly name: string;
  readonly layout: Layout;
  readonly shard: IsoDate;
  /** Tells this table from others in surrogate ids: a partner's and a layout's name, say. */
  readonly scope: string;
}

export interface ReaderContext {
  readonly database: Database;
  readonly scratch: Scratch;
  readonly signal: AbortSignal;
}

/** Two Parquet files in the scratch folder. The second exists only if the account has rejects. */
export interface ReadFile {
  readonly sha256: string;
  readonly rowsPath: string;
  readonly rejectsPath: string;
  readonly account: Account;
  readonly warnings: readonly string[];
}

const { quoteIdentifier, quoteText } = duckdbDialect;
const hasHeader = (layout: Layout): boolean => layout.format !== 'fixed-width' && layout.header !== false;

function csvScan(path: string, columns: readonly string[], options: string): string {
  const types = columns.map((name) => `${quoteText(name)}: 'VARCHAR'`).join(', ');
  const fixed = "auto_detect = false, hive_partitioning = false, compression = 'none'";
  return `read_csv(${pathToRead(path)}, columns = {${types}}, ${fixed}, ${options})`;
}

/** DuckDB reads a clean file as it is. */
function directSource({ path, layout }: FileToRead, header: HeaderMatch): string {
  const fields = Array.from({ length: header.fieldCount }, (_, index) => `f${index}`);
  const columns = Object.keys(layout.columns).map((name, index) => {
    const position = header.positions[index];
    return `${position === undefined ? 'NULL::VARCHAR' : `f${position}`} AS ${quoteIdentifier(name)}`;
  });
  const options = `header = ${hasHeader(layout)}, delim = ${quoteText(layout.delimiter ?? ',')}, quote = '', escape = ''`;
  const scan = csvScan(path, fields, options);
  return `(SELECT ${columns.join(', ')}, row_number() OVER () AS _record, NULL::VARCHAR AS _fault FROM ${scan})`;
}

function isClean({ layout }: FileToRead, found: Inspection, header: HeaderMatch): boolean {
  // DuckDB refuses a short line but accepts an empty surplus field, which only the count of delimiters gives away.
  const hasRightDelimiters = header.fieldCount > 1 && found.delimiters === found.lines * (header.fieldCount - 1);
  return layout.format !== 'fixed-width' && found.encoding === 'utf-8' && !found.hasQuotes && hasRightDelimiters;
}

/** Writes the records again in one strict form, each with its number, its fault if any, and its raw text. */
async function rewrite(
  batches: AsyncIterable<RawRecord[]>,
  { layout }: FileToRead,
  header: HeaderMatch,
  path: string,
): Promise<{ source: string; records: number }> {
  const quote = (text: string | undefined): string => (text ? `"${text.replaceAll('"', '""')}"` : '');
  let records = hasHeader(layout) ? -1 : 0;
  async function* lines(): AsyncGenerator<string> {
    for await (const batch of batches) {
      let text = '';
      for (const { fields, fault, text: raw } of batch) {
        if (++records === 0) continue;
        const miscount =
          fields.length === header.fieldCount ? undefined : `${fields.length} fields, not ${header.fieldCount}`;
        const cells = header.positions.map((position) => (position === undefined ? '' : quote(fields[position])));
        text += `${records},${quote(fault ?? miscount)},${quote(raw)},${cells.join(',')}\n`;
      }
      yield text;
    }
  }
  await pipeline(lines(), createWriteStream(path, { mode: 0o600 }));
  const columns = ['_record', '_fault', '_raw', ...Object.keys(layout.columns)];
  const scan = csvScan(path, columns, `header = false, delim = ',', quote = '"', escape = '"', new_line = '\\n'`);
  return { source: `(SELECT * REPLACE (_record::BIGINT AS _record) FROM ${scan})`, records };
}

async function readHeader(batches: AsyncIterable<RawRecord[]>, { layout, name }: FileToRead): Promise<HeaderMatch> {
  if (!hasHeader(layout)) return byPosition(layout);
  for await (const [first] of batches) if (first) return matchHeader(first.fields, layout, name);
  throw new InputError(`${name}: the file is empty, without even a header.`);
}

export async function readFile(file: FileToRead, { database, scratch, signal }: ReaderContext): Promise<ReadFile> {
  const { layout } = file;
  const found = await inspect(file.path, layout.delimiter ?? ',', signal);
  const records = (): AsyncGenerator<RawRecord[]> => recordsOf(linesOf(file.path, found.encoding, signal), layout);
  const header = await readHeader(records(), file);
  const origin: Origin = {
    id: fingerprint(file.scope, file.shard, found.sha256).slice(0, 16),
    file: file.name,
    shard: file.shard,
  };
  const paths = { rowsPath: scratch.path('parquet'), rejectsPath: scratch.path('parquet') };
  const load = (source: string): Promise<number> =>
    database.copy(
      compile(goodRows(layout, origin), duckdbDialect, () => source),
      paths.rowsPath,
      signal,
    );
  const result = (read: number, loaded: number, rejected: number): ReadFile => {
    if (read !== loaded + rejected)
      throw new InputError(`${file.name}: ${read} records were read, but ${loaded + rejected} are accounted for.`);
    return {
      ...paths,
      sha256: found.sha256,
      account: { read, loaded, rejected, skipped: 0 },
      warnings: header.warnings,
    };
  };

  if (isClean(file, found, header)) {
    const expected = found.lines - Number(hasHeader(layout));
    const loaded = await load(directSource(file, header)).catch((error: unknown) => {
      if (!isInputError(error)) throw error;
    });
    if (loaded === expected) return result(expected, loaded, 0);
  }

  const { source, records: read } = await rewrite(records(), file, header, scratch.path('csv'));
  const loaded = await load(source);
  if (loaded === read) return result(read, loaded, 0);
  const bad = compile(badRows(layout, origin), duckdbDialect, () => source);
  const withRaw = `SELECT bad.*, raw._raw FROM (${bad}) AS bad JOIN ${source} AS raw USING (_record)`;
  return result(read, loaded, await database.copy(withRaw, paths.rejectsPath, signal));
}
