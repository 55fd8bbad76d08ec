import { z } from 'zod';
import { InputError, isInputError, messageOf } from '../../domain/errors';
import { matchHeader } from '../../domain/layout/header';
import { hasHeader } from '../../domain/layout/layout';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import { pathToRead } from '../warehouse/duckdb/database';
import { checkColumnCount } from './limits';
import { type FileToOpen, namedColumns, type ReaderContext, type Records } from './records';
import { storedAsNumbers, storedSpelling } from './records';

const columnsSchema = z.array(z.object({ column_name: z.string(), column_type: z.string() }));
type StoredColumn = z.infer<typeof columnsSchema>[number];

const scanOf = (path: string): string => `read_parquet(${pathToRead(path)}, hive_partitioning = false)`;

/** DuckDB reports damage under many names, some of them those of faults that may pass. */
export function parquetError(file: string, error: unknown): unknown {
  const isDamage = isInputError(error) || /^IO Error: (?!Could not write|Cannot open)/.test(messageOf(error));
  return isDamage ? new InputError(`${file}: the Parquet file is cut off or damaged.`) : error;
}

export async function parquetColumns(path: string, name: string, context: ReaderContext): Promise<StoredColumn[]> {
  const described = await context.database
    .read(`DESCRIBE FROM ${scanOf(path)}`, context.signal)
    .catch((error: unknown) => {
      throw parquetError(name, error);
    });
  checkColumnCount(name, described.length);
  return columnsSchema.parse(described);
}

/** Each value takes the way of a text, so that a layout's rules hold whatever type the sender chose. */
function asText({ column_name: name, column_type: type }: StoredColumn): string {
  const value = `stored.${duckdbDialect.quoteIdentifier(name)}`;
  if (/^(STRUCT|MAP)|\]$/.test(type)) return `to_json(${value})::VARCHAR`;
  if (type === 'BLOB') return `decode(${value})`;
  // A double holds 15 digits. What it prints beyond them is noise.
  if (type === 'DOUBLE') return `CASE WHEN NOT isnan(${value}) THEN printf('%.15g', ${value}) END`;
  if (type === 'FLOAT') return `CASE WHEN NOT isnan(${value}) THEN printf('%.7g', ${value}) END`;
  return `nullif(${value}::VARCHAR, '')`;
}

export async function parquetRecords(file: FileToOpen, context: ReaderContext): Promise<Records> {
  const { path, name, layout } = file;
  const stored = await parquetColumns(path, name, context);
  const expected = Object.keys(layout.columns).length;
  const names = stored.map((column) => column.column_name);
  const isByPosition = !hasHeader(layout) && layout.format !== 'fixed-width';
  if (isByPosition && stored.length !== expected)
    throw new InputError(`${name}: ${stored.length} columns, not ${expected}.`);
  const { positions, warnings } = isByPosition
    ? { positions: stored.map((_, index) => index), warnings: [] }
    : matchHeader(names, layout, name);
  const columns = positions.map((position) => stored[position ?? -1]);
  const [footer] = await context.database.read(
    `SELECT num_rows FROM parquet_file_metadata(${pathToRead(path)})`,
    context.signal,
  );
  const members = names.map(duckdbDialect.quoteIdentifier).map((column) => `${column} := stored.${column}`);
  const raw = `to_json(struct_pack(${members.join(', ')}))::VARCHAR`;
  const cells = namedColumns(
    layout,
    columns.map((column) => column && asText(column)),
  );
  const lineage = `stored.file_row_number + 1 AS _record, NULL::VARCHAR AS _fault, ${raw} AS _raw`;
  return {
    format: 'parquet',
    source: `(SELECT ${cells}, ${lineage} FROM ${scanOf(path)} AS stored)`,
    count: Number(footer?.num_rows),
    skipped: 0,
    spelling: storedSpelling(layout),
    warnings: [
      ...warnings,
      ...storedAsNumbers(file, (index) =>
        /^(\w*INT(EGER)?$|DOUBLE$|FLOAT$|DECIMAL)/.test(columns[index]?.column_type ?? ''),
      ),
    ],
  };
}
