// What each format offers the reader: a file's records as text, in SQL.
import type { FileFormat, Layout } from '../../domain/layout/layout';
import type { Controls } from '../../domain/layout/trailer';
import type { Spelling } from '../../domain/layout/typing';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import type { Scratch } from '../storage/scratch';
import type { Database } from '../warehouse/duckdb/database';

export interface FileToOpen {
  readonly path: string;
  /** The name that rows, rejects and messages carry. */
  readonly name: string;
  readonly layout: Layout;
}

export interface ReaderContext {
  readonly database: Database;
  readonly scratch: Scratch;
  readonly signal: AbortSignal;
}

export interface Records {
  readonly format: FileFormat;
  /** SQL with a text for each of the layout's columns, `_record`, `_fault` and, unless there is `only`, `_raw`. */
  readonly source: string;
  /** The same with `_raw`, for just the records whose number is flagged. */
  readonly only?: (wanted: Uint8Array) => Promise<string>;
  /** The data records, as counted without DuckDB's parser. */
  readonly count: number;
  /** Titles, trailers, repeated headers and rows of empty cells. */
  readonly skipped: number;
  readonly spelling: Spelling;
  readonly longestRecord?: number;
  readonly controls?: Controls;
  readonly warnings: readonly string[];
}

/** The layout's columns for a SELECT, each from its expression, or NULL without one. */
export function namedColumns(layout: Layout, expressions: readonly (string | undefined)[]): string {
  return Object.keys(layout.columns)
    .map((name, index) => `${expressions[index] ?? 'NULL::VARCHAR'} AS ${duckdbDialect.quoteIdentifier(name)}`)
    .join(', ');
}

/** For a format that stores numbers itself. Its own have a point, so a comma that the layout declares is in doubt. */
export const storedSpelling = (layout: Layout): Spelling => ({
  decimalMark: layout.decimalMark === ',' ? 'unclear' : '.',
  tidy: new Set(),
});

/** A warning about those of the layout's text columns that the file holds as numbers, which have no leading zeros. */
export function storedAsNumbers({ name, layout }: FileToOpen, isNumber: (column: number) => boolean): string[] {
  const names = Object.entries(layout.columns)
    .filter(
      ([, { kind, verbatim }], index) => (kind === 'text' || kind.endsWith(' key')) && !verbatim && isNumber(index),
    )
    .map(([column]) => column);
  if (names.length === 0) return [];
  return [`${name}: these codes are stored as numbers, so any leading zeros are lost: ${names.join(', ')}.`];
}

/** A binary number as a spreadsheet shows it: to the 15 digits that it holds, with an exponent only beyond them. */
export function plainNumber(value: number): string {
  if (Math.abs(value) >= 1e15) return value.toExponential().toUpperCase();
  const text = String(Number(value.toPrecision(15)));
  if (!text.includes('e')) return text;
  return value.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 15 });
}
