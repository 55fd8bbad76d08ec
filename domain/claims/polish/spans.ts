import { pick } from '../../objects';
import { max, min, over, sum } from '../../sql/aggregates';
import type { Expr } from '../../sql/expr';
import { addDays, choose } from '../../sql/functions';
import type { Relation } from '../../sql/relation';
import type { Row } from '../../sql/row';

export type Span = { start_date: Expr<'date'>; end_date: Expr<'date'>; surrogate_id: Expr<'text'> };

const OPEN = '9000-01-01';

/** Joins the spans of the same keys that overlap or touch. One that ends before it starts stays by itself. */
export function mergeSpans<R extends Row & Span, Key extends keyof R & string>(
  spans: Relation<R>,
  keys: readonly Key[],
): Relation<Pick<R, Key> & Span> {
  const closed = spans.select((span) => ({
    ...span,
    _end: span.end_date.orElse(OPEN),
    _backwards: span.surrogate_id.onlyIf(span.end_date.lt(span.start_date)),
  }));
  const within = (span: typeof closed.row): { partitionBy: Expr[]; orderBy: Expr[] } => ({
    partitionBy: [...Object.values<Expr>(pick(span, keys)), span._backwards],
    orderBy: [span.start_date, span._end, span.surrogate_id],
  });
  return closed
    .select((span) => {
      const reach = over(max(span._end), { ...within(span), rows: 'earlier' });
      const continues = span.start_date.orElse('0001-01-01').lte(addDays(reach, 1));
      return { ...span, _starts_anew: choose('integer', [[continues, 0]], 1) };
    })
    .select((span) => ({ ...span, _island: over(sum(span._starts_anew), { ...within(span), rows: 'upToHere' }) }))
    .groupBy(
      (span) => ({ ...pick(span, keys), _island: span._island, _backwards: span._backwards }),
      (span) => ({
        start_date: min(span.start_date),
        end_date: max(span._end).nullIf(OPEN),
        surrogate_id: min(span.surrogate_id),
      }),
    );
}

/** A later delivery's word on a span replaces an earlier one's, which is how an open span gets closed. */
export function latestWord<R extends Row & { start_date: Expr<'date'>; _shard: Expr<'date'> }>(
  spans: Relation<R>,
  keys: readonly (keyof R & string)[],
): Relation<R> {
  return spans
    .select((span) => {
      const partitionBy = [...Object.values<Expr>(pick(span, keys)), span.start_date];
      return { ...span, _latest: over(max(span._shard), { partitionBy }) };
    })
    .where((span) => span._shard.eq(span._latest))
    .select((span): R => span);
}
