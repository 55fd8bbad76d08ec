import { InputError } from '../../domain/errors';
import { isExactNumber } from '../../domain/layout/layout';
import { readNumber } from '../../domain/layout/number-cells';
import { sum } from '../../domain/sql/aggregates';
import { compile } from '../../domain/sql/compile';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import { literal } from '../../domain/sql/expr';
import { table } from '../../domain/sql/relation';
import { columnOf } from '../../domain/sql/row';
import { parquetScan } from '../warehouse/duckdb/database';
import type { FileToOpen, ReaderContext, Records } from './records';

export function checkCount(name: string, { controls, count }: Records): void {
  if (controls?.count === undefined || controls.count === count) return;
  throw new InputError(`${name}: the trailer says ${controls.count} records, and the file has ${count}.`);
}

/** Rejected records count too, since the sender added up what it sent. `paths` are the rows and any rejects. */
export async function checkTotals(
  { name, layout }: FileToOpen,
  { controls, spelling }: Records,
  paths: readonly string[],
  { database, signal }: ReaderContext,
): Promise<void> {
  for (const [columnName, text] of Object.entries(controls?.totals ?? {})) {
    const column = layout.columns[columnName];
    const kind = column?.kind;
    if (!isExactNumber(kind)) continue;
    const { value } = readNumber(literal('text', text), kind, { ...column, decimalMark: spelling.decimalMark });
    const query = table('rows', { [columnName]: kind })
      .groupBy(
        () => ({}),
        (row) => ({ found: sum(columnOf(row, columnName, kind)).orElse(0) }),
      )
      .select(({ found }) => ({ agrees: value.eq(found) }));
    const parts = paths.map(
      (path) => `SELECT ${duckdbDialect.quoteIdentifier(columnName)} FROM ${parquetScan([path])}`,
    );
    const [result] = await database.read(
      compile(query, duckdbDialect, () => `(${parts.join(' UNION ALL ')})`),
      signal,
    );
    if (result?.agrees === true) continue;
    const cause = result?.agrees === null ? 'is not a number' : 'is not the sum of the records';
    const doubt = paths.length > 1 ? ' Some records were rejected, and their amounts may be unreadable.' : '';
    throw new InputError(`${name}: the total of ${columnName} in the last line ${cause}.${doubt}`);
  }
}
