// The one way in which rows leave the warehouse as a file.
import { compile } from '../../domain/sql/compile';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import type { Expr } from '../../domain/sql/expr';
import { choose, concat } from '../../domain/sql/functions';
import { storedType } from '../../domain/sql/kinds';
import { type AnyRelation, tableLike } from '../../domain/sql/relation';
import { columnOf, type Row } from '../../domain/sql/row';
import { mapValues } from '../../domain/objects';
import { storeFor } from '../storage/store-for';
import { type Database, parquetScan } from '../warehouse/duckdb/database';
import type { Bindings, Warehouse } from '../warehouse/warehouse';

export type OutputFormat = 'parquet' | 'csv' | 'jsonl';

const COPY_OPTIONS = { csv: 'FORMAT csv, HEADER', jsonl: 'FORMAT json' };

/** A spreadsheet runs a cell that starts like a formula. After an apostrophe it is text. A plain number is harmless. */
function safeInSpreadsheets(text: Expr<'text'>): Expr<'text'> {
  const isFormula = text.matches('^([\\t\\r\\n]|\\s*[=+@＝＋－＠-])').and(text.matches('^-\\d+(\\.\\d+)?$').not());
  return choose('text', [[isFormula, concat("'", text)]], text);
}

/** Writes a query's rows to a path or URL, replacing what is there in one step, and gives their number. */
export async function writeTable(
  query: AnyRelation,
  tables: Bindings,
  { url, format }: { readonly url: string; readonly format: OutputFormat },
  { warehouse, database }: { readonly warehouse: Warehouse; readonly database: Database },
): Promise<number> {
  const { scratch, signal } = warehouse.attempt;
  const downloaded = await warehouse.download(query, tables);
  const path = format === 'parquet' ? downloaded.path : scratch.path(format);
  if (format !== 'parquet') {
    const shown = tableLike('rows', query).select((row): Row =>
      mapValues(row, (column, name) =>
        format === 'csv' && storedType(column.kind) === 'text'
          ? safeInSpreadsheets(columnOf(row, name, 'text'))
          : column,
      ),
    );
    await database.copy(
      compile(shown, duckdbDialect, () => parquetScan([downloaded.path])),
      path,
      signal,
      COPY_OPTIONS[format],
    );
  }
  await (await storeFor(url)).moveIn(path, url, signal);
  return downloaded.rows;
}
