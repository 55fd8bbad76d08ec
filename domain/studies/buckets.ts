// DuckDB holds every list of a query in memory, so lists are made for one range of keys at a time.
import { min, over, sum } from '../sql/aggregates';
import { type Condition, type Expr, literal } from '../sql/expr';
import { allOf, integerDivide } from '../sql/functions';
import type { Relation } from '../sql/relation';
import type { Row } from '../sql/row';

/** Whether a key is in the bucket. */
export type Within = (key: Expr<'text'>) => Condition;

/** About how many bytes each key adds to a result. A key may have several rows. */
export type Weights = Relation<{ key: Expr<'text'>; bytes: Expr<'integer'> }>;

/** A query that is run for each bucket of its keys. */
export interface Bucketed<R extends Row> {
  readonly weights: Weights;
  readonly query: (within: Within) => Relation<R>;
}

/** What one row of an input table comes to as JSON, generously. */
export const ROW_BYTES = 600;

export function weigh<R extends Row>(
  rows: Relation<R>,
  keyOf: (row: R) => Expr<'text'>,
  bytesOf: (row: R) => Expr<'integer'> = () => literal('integer', ROW_BYTES),
): Weights {
  return rows.select((row) => ({ key: keyOf(row), bytes: bytesOf(row) }));
}

/** The first key of each bucket. */
export function bucketStarts(weights: Weights, bytesPerBucket: number): Relation<{ start: Expr<'text'> }> {
  return weights
    .groupBy(
      ({ key }) => ({ key }),
      ({ bytes }) => ({ bytes: sum(bytes) }),
    )
    .select(({ key, bytes }) => ({ key, before: over(sum(bytes), { orderBy: [key], rows: 'earlier' }).orElse(0) }))
    .groupBy(
      ({ before }) => ({ bucket: integerDivide(before, bytesPerBucket) }),
      ({ key }) => ({ start: min(key) }),
    )
    .select(({ start }) => ({ start }));
}

/** At least one bucket. Between them they hold every key once. */
export function bucketsFrom(sortedStarts: readonly string[]): Within[] {
  const bounds = [undefined, ...sortedStarts.slice(1)];
  return bounds.map((start, index) => {
    const end = bounds[index + 1];
    return (key) =>
      allOf(...(start === undefined ? [] : [key.gte(start)]), ...(end === undefined ? [] : [key.lt(end)]));
  });
}
