import { InputError } from '../errors';
import { mapValues, ownValue } from '../objects';
import type { Schema } from '../sql/kinds';
import type { RowOf } from '../sql/row';
import type { Column } from './column';
import { strptimeFormat } from './date-cells';
import { compilePattern } from './file-pattern';

export type Columns = Readonly<Record<string, Column>>;

export type FileFormat = 'delimited' | 'fixed-width' | 'postgres-copy' | 'jsonl' | 'parquet' | 'xlsx';

/** A field's number, or the first character and the length of a fixed one. Both count from 1. */
export type TrailerField = number | readonly [start: number, length: number];

export interface Trailer {
  /** The first field, or in a fixed-width file the first characters. */
  readonly marker: string;
  /** Where the number of data records is. */
  readonly count?: TrailerField;
  /** How many other lines that number includes: 2 if it counts the header and the trailer. */
  readonly alsoCounts?: number;
  /** For each column, where its total is. */
  readonly totals?: Readonly<Record<string, TrailerField>>;
}

/** Each setting names a column of the manifest. */
export interface Manifest {
  /** A file's name, or a layout's `listedAs`. */
  readonly file: string;
  readonly records?: string;
  /** A length that disagrees only warns. */
  readonly recordLength?: string;
  /** The manifest's columns of totals, each with the column of the listed file that it adds up. */
  readonly totals?: Readonly<Record<string, string>>;
}

/** One kind of file that a partner sends. */
export interface Layout<C extends Columns = Columns> {
  /**
   * The files' names, in any letter case: a glob, with the delivery date as its format in braces.
   * All the files of a delivery that match are one table.
   *
   * @example 'claims_{yyyyMMdd}*.{txt,csv}'
   */
  readonly pattern: string | readonly string[];
  readonly columns: C;
  /**
   * By default `delimited`. A workbook, Parquet and JSON Lines are known by their content, whatever this says.
   * In a `fixed-width` file each column says where it is `at`.
   */
  readonly format?: FileFormat;
  /** By default a comma. A file whose header shows another common one is read with that. */
  readonly delimiter?: string;
  /** False where a double quote is always part of the text. */
  readonly quote?: boolean;
  /** Without a header, columns are read by position. Fixed-width files and PostgreSQL dumps have none by default. */
  readonly header?: boolean;
  /** The code page of files that are not Unicode, such as `windows-1250`. */
  readonly encoding?: string;
  /** A workbook's sheet. By default the one that has the header. */
  readonly sheet?: string;
  /** Written with `yyyy`, `MM`, `MMM` and `dd`. By default `yyyy-MM-dd`. */
  readonly dateFormat?: string;
  /** How to read `1/2/2024` where the date format does not say, as `yyyy-MM-dd` does not. */
  readonly dateOrder?: 'month-first' | 'day-first';
  /** By default a point, unless the file's numbers show a comma. */
  readonly decimalMark?: '.' | ',';
  /** Texts that mean "no value" in every column, such as `NULL`. */
  readonly nulls?: readonly string[];
  /** The last record, which every file must then have. False takes even a last line such as `TRL,2` for data. */
  readonly trailer?: Trailer | false;
  /** Makes this the list of a delivery's files. */
  readonly manifest?: Manifest;
  /** What a manifest calls this layout's files, where it does not give their names. */
  readonly listedAs?: string;
  /** Gives each loaded row the column `_raw`: its record as it stood in the file. */
  readonly keepRaw?: boolean;
  /** Whether a delivery adds to the table, as claims do and by default, or replaces it, as a roster does. */
  readonly delivery?: 'add' | 'replace';
  /** A delivery without this file is refused. */
  readonly required?: boolean;
}

/** Where a loaded row came from. `_record` counts a file's data records from 1. */
export const LINEAGE = { _surrogate_id: 'text', _file: 'text', _record: 'integer', _shard: 'date' } as const;
export type Lineage = RowOf<typeof LINEAGE>;

export type LoadedSchema<C extends Columns> = { [Name in keyof C]: C[Name]['kind'] } & typeof LINEAGE;
export type LoadedRow<C extends Columns> = RowOf<LoadedSchema<C>>;

export function loadedSchema<C extends Columns>(layout: Layout<C>): LoadedSchema<C>;
export function loadedSchema(layout: Layout): Schema {
  return { ...mapValues(layout.columns, (column) => column.kind), ...LINEAGE, ...(layout.keepRaw && { _raw: 'text' }) };
}

export function hasHeader({ header, format }: Layout): boolean {
  return header ?? (format !== 'fixed-width' && format !== 'postgres-copy');
}

export const isExactNumber = (kind: string | undefined): kind is 'integer' | 'money' | 'decimal' =>
  kind === 'integer' || kind === 'money' || kind === 'decimal';

const RESERVED_NAMES = ['identifier', 'patient'];

export function checkLayout(name: string, layout: Layout): void {
  const refuse = (problem: string): never => {
    throw new InputError(`The layout ${name} ${problem}.`);
  };
  const names = Object.keys(layout.columns);
  if (names.length === 0) refuse('has no columns');
  const seen = new Set<string>();
  for (const [columnName, column] of Object.entries(layout.columns)) {
    const lowered = columnName.toLowerCase();
    if (!/^[a-z]\w*$/.test(lowered) || RESERVED_NAMES.includes(lowered)) {
      refuse(
        `cannot call a column "${columnName}". Use letters, digits and underscores, other than ` +
          `${RESERVED_NAMES.join(' or ')}, and give the file's own name as its "header"`,
      );
    }
    if (seen.has(lowered)) refuse(`has two columns called ${columnName}`);
    seen.add(lowered);
    if (layout.format === 'fixed-width' && !column.at) refuse(`is fixed-width, so ${columnName} needs its "at"`);
    if (column.at?.some((number) => !Number.isInteger(number) || number < 1)) {
      refuse(`needs a start and a length of at least 1 in the "at" of ${columnName}`);
    }
    if (column.format !== undefined) strptimeFormat(column.format);
  }
  if (layout.dateFormat !== undefined) strptimeFormat(layout.dateFormat);
  if (layout.delimiter !== undefined && !/^[^"\r\n]+$/.test(layout.delimiter)) {
    refuse('needs a delimiter that is not empty, a quote or a line break');
  }
  [layout.pattern].flat().forEach(compilePattern);

  const kindOf = (columnName: string): string | undefined => ownValue(layout.columns, columnName)?.kind;
  const { file, records, recordLength, totals } = layout.manifest ?? {};
  if (file !== undefined && kindOf(file) !== 'text') refuse(`needs a text column ${file} for its manifest`);
  for (const count of [records, recordLength]) {
    if (count !== undefined && kindOf(count) !== 'integer') refuse(`needs an integer column ${count} for its manifest`);
  }
  for (const summed of Object.keys({ ...totals, ...(layout.trailer && layout.trailer.totals) })) {
    if (!isExactNumber(kindOf(summed))) refuse(`needs a column of numbers ${summed} for its totals`);
  }
}

/** Describes a kind of file. It keeps the columns' names and types for the compiler to check mappings against. */
export function defineLayout<C extends Columns>(layout: Layout<C>): Layout<C> {
  return layout;
}
