import { InputError } from '../errors';
import { mapValues } from '../objects';
import type { Schema } from '../sql/kinds';
import type { RowOf } from '../sql/row';
import type { Column } from './column';
import { strptimeFormat } from './date-cells';
import { compilePattern } from './file-pattern';

export type Columns = Readonly<Record<string, Column>>;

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
  /** By default `delimited`. In a `fixed-width` file each column says where it is `at`. */
  readonly format?: 'delimited' | 'fixed-width';
  /** By default a comma. */
  readonly delimiter?: string;
  /** False for a file without a header, whose columns are read by position. Fixed-width files have none. */
  readonly header?: boolean;
  /** Written with `yyyy`, `MM`, `MMM` and `dd`. By default `yyyy-MM-dd`. */
  readonly dateFormat?: string;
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
  return { ...mapValues(layout.columns, (column) => column.kind), ...LINEAGE };
}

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
    if (column.format !== undefined) strptimeFormat(column.format);
  }
  if (layout.dateFormat !== undefined) strptimeFormat(layout.dateFormat);
  [layout.pattern].flat().forEach(compilePattern);
}

/** Describes a kind of file. It keeps the columns' names and types for the compiler to check mappings against. */
export function defineLayout<C extends Columns>(layout: Layout<C>): Layout<C> {
  return layout;
}
