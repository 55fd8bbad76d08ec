// Functions of many rows: of a group in `groupBy`, or of a window through `over`. All pass over NULLs.
import { sql } from 'kysely';
import { type Condition, Expr, isExpr } from './expr';
import { call, type Fragment } from './fragments';
import type { Kind, NumberKind } from './kinds';

/** NULLs sort as the smallest value, on every engine. */
export type SortKey = Expr | { readonly descending: Expr };

export interface Window {
  readonly partitionBy?: readonly Expr[];
  readonly orderBy?: readonly SortKey[];
  /** `earlier` is the rows before this one, and `upToHere` includes it. By default the whole partition counts. */
  readonly rows?: 'earlier' | 'upToHere';
}

export function descending(key: Expr): SortKey {
  return { descending: key };
}

export function sortKeys(keys: readonly SortKey[]): Fragment {
  return sql.join(
    keys.map((key) =>
      isExpr(key) ? sql`${key.fragment} ASC NULLS FIRST` : sql`${key.descending.fragment} DESC NULLS LAST`,
    ),
  );
}

export function count(value?: Expr): Expr<'integer'> {
  return new Expr('integer', value ? sql`count(${value.fragment})` : sql`count(*)`);
}

export function countWhere(condition: Condition): Expr<'integer'> {
  return new Expr('integer', sql`count(CASE WHEN ${condition.fragment} THEN 1 END)`);
}

export function countDistinct(value: Expr): Expr<'integer'> {
  return new Expr('integer', sql`count(DISTINCT ${value.fragment})`);
}

/** Never more than `countDistinct`, and far quicker. It is exact for numbers that lie within 64 of each other. */
export function distinctAtLeast(value: Expr<'integer'>): Expr<'integer'> {
  return new Expr('integer', call('distinctAtLeast', value.fragment));
}

export function sum<K extends NumberKind>(value: Expr<K>): Expr<K> {
  return new Expr(value.kind, sql`sum(${value.fragment})`);
}

export function min<K extends Kind>(value: Expr<K>): Expr<K> {
  return new Expr(value.kind, sql`min(${value.fragment})`);
}

export function max<K extends Kind>(value: Expr<K>): Expr<K> {
  return new Expr(value.kind, sql`max(${value.fragment})`);
}

/** The first value that is not NULL, in the order of a key that is never NULL and has no ties. Groups only. */
export function firstBy<K extends Kind>(value: Expr<K>, order: Expr): Expr<K> {
  return new Expr(value.kind, call('firstBy', value.fragment, order.fragment));
}

/** A group's values as a list. DuckDB cannot spill this to disk, so keep it off the bulk path. */
export function listOf(value: Expr, order: readonly Expr[]): Expr<'nested'> {
  return new Expr('nested', call('listOf', value.fragment, sortKeys(order)));
}

const FRAMES = {
  earlier: 'ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING',
  upToHere: 'ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW',
};

export function over<K extends Kind>(aggregate: Expr<K>, { partitionBy = [], orderBy = [], rows }: Window): Expr<K> {
  const clauses = [
    ...(partitionBy.length > 0 ? [sql`PARTITION BY ${sql.join(partitionBy.map((key) => key.fragment))}`] : []),
    ...(orderBy.length > 0 ? [sql`ORDER BY ${sortKeys(orderBy)}`] : []),
    ...(rows ? [sql.raw(FRAMES[rows])] : []),
  ];
  const specification = clauses.length > 0 ? sql.join(clauses, sql` `) : sql``;
  return new Expr(aggregate.kind, sql`${aggregate.fragment} OVER (${specification})`);
}

export function rowNumber(window: Omit<Window, 'rows'>): Expr<'integer'> {
  return over(new Expr('integer', sql`row_number()`), window);
}

export function previous<K extends Kind>(value: Expr<K>, window: Omit<Window, 'rows'>): Expr<K> {
  return over(new Expr(value.kind, sql`lag(${value.fragment})`), window);
}

export function next<K extends Kind>(value: Expr<K>, window: Omit<Window, 'rows'>): Expr<K> {
  return over(new Expr(value.kind, sql`lead(${value.fragment})`), window);
}
