// Spans are ranked before they are cut into months, since there are far fewer of them to sort.
import type { IsoDate } from '../../dates';
import { pick } from '../../objects';
import { max, min, over, rowNumber, sum } from '../../sql/aggregates';
import { type Expr, literal } from '../../sql/expr';
import {
  addDays,
  addMonths,
  daysBetween,
  endOfMonth,
  greatest,
  least,
  monthsBetween,
  startOfMonth,
} from '../../sql/functions';
import type { Relation } from '../../sql/relation';
import { conform, type Fields, type Row, type RowOf } from '../../sql/row';
import { goldTable } from '../gold-tables';

const MONTH = { member_id: 'member key', month: 'date', days: 'integer', plan: 'integer', pcp: 'integer' } as const;

/** A row for each month of each span, up to the shard's: no delivery knows of coverage after its own date. */
function byMonth<R extends Row & RowOf<{ member_id: 'member key'; start_date: 'date'; last_day: 'date' }>>(
  spans: Relation<R>,
  shard: IsoDate,
  fieldsOf: (span: R, month: Expr<'date'>) => Fields,
): Relation<RowOf<typeof MONTH>> {
  return spans
    .repeat(
      (span) => monthsBetween(span.start_date, least(span.last_day, literal('date', shard))).plus(1),
      (span, copy) => ({ ...span, month: addMonths(startOfMonth(span.start_date), copy.minus(1)) }),
    )
    .select((span) => conform(MONTH, { ...pick(span, ['member_id', 'month']), ...fieldsOf(span, span.month) }));
}

export function memberMonths(shard: IsoDate): Relation<Row> {
  const plans = goldTable('eligibility')
    .select((span) => ({ ...span, last_day: span.end_date.orElse(shard) }))
    .where((span) => span.start_date.lte(span.last_day))
    .select((span) => {
      const inOrder = {
        partitionBy: [span.member_id],
        orderBy: [span.start_date, span.last_day, span.line_of_business, span.sub_line_of_business, span.surrogate_id],
      };
      return { ...span, rank: rowNumber(inOrder), reach: over(max(span.last_day), { ...inOrder, rows: 'earlier' }) };
    });
  const pcps = goldTable('attribution').select((span) => ({
    ...span,
    rank: rowNumber({ partitionBy: [span.member_id], orderBy: [span.start_date, span.provider_id, span.end_date] }),
  }));

  const covered = byMonth(plans, shard, (span, month) => {
    // A day under two plans counts for the one that started first.
    const from = greatest(greatest(span.start_date, month), addDays(span.reach, 1));
    const days = daysBetween(from, least(span.last_day, endOfMonth(month))).plus(1);
    return { plan: span.rank, days: days.onlyIf(days.gt(0)) };
  });
  // An attribution may have no start, or one long ago, so it is cut to the member's time.
  const whileMember = pcps.join(
    goldTable('eligibility').groupBy(
      ({ member_id }) => ({ member_id }),
      (span) => ({ since: min(span.start_date) }),
    ),
    (span, member) => span.member_id.eq(member.member_id),
    (span, { since }) => ({
      ...span,
      start_date: greatest(span.start_date, since),
      last_day: span.end_date.orElse(shard),
    }),
  );

  return covered
    .unionAll(byMonth(whileMember, shard, (span) => ({ pcp: span.rank })))
    .groupBy(
      ({ member_id, month }) => ({ member_id, month }),
      (row) => ({ covered_days: sum(row.days), plan: max(row.plan), pcp: max(row.pcp) }),
    )
    .join(
      plans,
      (month, plan) => month.member_id.eq(plan.member_id).and(month.plan.eq(plan.rank)),
      (month, plan) => ({ ...month, ...pick(plan, ['line_of_business', 'sub_line_of_business', 'surrogate_id']) }),
    )
    .leftJoin(
      pcps,
      (month, pcp) => month.member_id.eq(pcp.member_id).and(month.pcp.eq(pcp.rank)),
      (month, pcp) => ({ ...month, pcp_provider_id: pcp.provider_id }),
    );
}
