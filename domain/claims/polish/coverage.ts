import type { IsoDate } from '../../dates';
import type { AnyModel, ModelGroup } from '../../pipeline/model';
import { sum } from '../../sql/aggregates';
import { type Expr, literal } from '../../sql/expr';
import { addMonths, daysBetween, endOfMonth, greatest, least, monthsBetween, startOfMonth } from '../../sql/functions';
import type { Relation } from '../../sql/relation';
import type { Row } from '../../sql/row';
import { goldModel, goldTable } from '../gold-tables';
import { linesOfBusiness } from '../normalise';
import type { Staging } from '../staging';
import { withGoldIds } from './indices';
import { latestWord, mergeSpans, type Span } from './spans';

const PLAN = ['member_id', 'line_of_business', 'plan_id', 'plan_name', 'group_id', 'group_name'] as const;

function eligibility(staging: Staging): AnyModel {
  const spans = withGoldIds(staging.rows('eligibility')).select((span) => ({
    ...span,
    surrogate_id: span._surrogate_id,
  }));
  const merged = mergeSpans(latestWord(spans, PLAN), PLAN).select((span) => ({
    ...span,
    ...linesOfBusiness(staging.partner, span.line_of_business),
  }));
  return goldModel('eligibility', staging.partner.name, merged);
}

function attribution(staging: Staging): AnyModel {
  const keys = ['member_id', 'provider_id'] as const;
  const spans = withGoldIds(staging.rows('attribution')).select((span) => ({
    ...span,
    surrogate_id: span._surrogate_id,
  }));
  return goldModel('attribution', staging.partner.name, mergeSpans(latestWord(spans, keys), keys));
}

/** A row for each month of each span, up to the shard's: no delivery knows of coverage after its own date. */
function byMonth<R extends Row & Span>(
  spans: Relation<R>,
  shard: IsoDate,
): Relation<R & { month: Expr<'date'>; last_day: Expr<'date'> }> {
  return spans
    .select((span) => ({ ...span, last_day: span.end_date.orElse(shard) }))
    .where((span) => span.start_date.lte(span.last_day))
    .repeat(
      (span) => monthsBetween(span.start_date, least(span.last_day, literal('date', shard))).plus(1),
      (span, copy) => ({ ...span, month: addMonths(startOfMonth(span.start_date), copy.minus(1)) }),
    );
}

function memberMonths(staging: Staging, shard: IsoDate): AnyModel {
  const coverage = goldTable('eligibility').where((span) => span.start_date.isNotNull());
  // Spans of all plans are merged first, so that a day under two plans counts once.
  const days = byMonth(mergeSpans(coverage, ['member_id']), shard).groupBy(
    ({ member_id, month }) => ({ member_id, month }),
    (span) => ({
      covered_days: sum(
        daysBetween(greatest(span.start_date, span.month), least(span.last_day, endOfMonth(span.month))).plus(1),
      ),
    }),
  );
  const plans = byMonth(coverage, shard).lastPer(
    (span) => [span.member_id, span.month],
    (span) => [span.start_date, span.last_day, span.line_of_business, span.sub_line_of_business, span.surrogate_id],
  );
  const months = days
    .join(
      plans,
      (month, plan) => month.member_id.eq(plan.member_id).and(month.month.eq(plan.month)),
      (month, { line_of_business, sub_line_of_business, surrogate_id }) => ({
        ...month,
        line_of_business,
        sub_line_of_business,
        surrogate_id,
      }),
    )
    .leftJoin(
      goldTable('attribution'),
      (month, pcp) =>
        month.member_id
          .eq(pcp.member_id)
          .and(pcp.start_date.orElse('0001-01-01').lte(endOfMonth(month.month)))
          .and(pcp.end_date.orElse('9999-12-31').gte(month.month)),
      (month, pcp) => ({ ...month, pcp_provider_id: pcp.provider_id, pcp_since: pcp.start_date }),
    )
    .lastPer(
      (month) => [month.member_id, month.month],
      (month) => [month.pcp_since, month.pcp_provider_id],
    );
  return goldModel('member_month', staging.partner.name, months);
}

export function coverageGroup(staging: Staging, shard: IsoDate): ModelGroup {
  return {
    name: 'coverage',
    label: 'Transform eligibility, attribution and member months',
    models: [eligibility(staging), attribution(staging), memberMonths(staging, shard)],
  };
}
