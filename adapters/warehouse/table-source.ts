// How parts that differ are read as one table.
import { InputError } from '../../domain/errors';
import { groupBy, omit, ownValue, pick } from '../../domain/objects';
import type { Part, StoredTable } from '../../domain/pipeline/tables';
import { compile } from '../../domain/sql/compile';
import type { Dialect } from '../../domain/sql/dialect';
import { type Schema, storedType } from '../../domain/sql/kinds';
import { constantRows, table } from '../../domain/sql/relation';
import { columnOf, conform } from '../../domain/sql/row';

/** What stands after FROM to read a table. `scan` does that for parts that all have the same columns. */
export async function tableSource(
  { columns, parts }: StoredTable,
  dialect: Dialect,
  scan: (parts: readonly Part[]) => Promise<string>,
): Promise<(columnsRead: readonly string[]) => string> {
  const isPlain = ({ missing, except }: Part): boolean => !missing && !except;
  if (parts.length === 0) return (read) => `(${compile(constantRows(pick(columns, read), []), dialect, String)})`;
  if (parts.every(isPlain)) {
    const source = await scan(parts);
    return () => source;
  }
  const groups = await Promise.all(
    Array.from(groupBy(parts, (part) => (isPlain(part) ? '' : part.url)).values(), async (alike) => {
      const { missing = [], except } = alike[0] ?? {};
      const all = table('parts', omit(columns, missing));
      const rows = except
        ? all.without(table('except', pick(columns, [except.column])), (row, other) =>
            columnOf(row, except.column, 'text').eq(columnOf(other, except.column, 'text')),
          )
        : all;
      return { rows, source: await scan(alike), leftOut: except ? await scan(except.parts) : '' };
    }),
  );
  return (read) => {
    const selects = groups.map(({ rows, source, leftOut }) =>
      compile(
        rows.select((row) => conform(pick(columns, read), row)),
        dialect,
        (name) => (name === 'parts' ? source : leftOut),
      ),
    );
    return `(${selects.join(' UNION ALL ')})`;
  };
}

/** A table's parts, as those of a table with these columns. */
export function partsAs(name: string, stored: StoredTable, columns: Schema): Part[] {
  for (const [column, kind] of Object.entries(columns)) {
    const before = ownValue(stored.columns, column);
    if (before && storedType(before) !== storedType(kind) && stored.parts.length > 0) {
      throw new InputError(
        `${name}: ${column} was loaded as ${before} and is now ${kind}. Load the earlier files again.`,
      );
    }
  }
  const gained = Object.keys(columns).filter((column) => !Object.hasOwn(stored.columns, column));
  const isSameShape = gained.length === 0 && Object.keys(stored.columns).join() === Object.keys(columns).join();
  // An empty list still marks a part whose columns are not the table's, so that it is read by name.
  return stored.parts.map((part) => (isSameShape ? part : { ...part, missing: [...(part.missing ?? []), ...gained] }));
}
