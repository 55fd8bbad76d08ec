// The rules under which a family is one claim, and its last payment stands unless it was reversed.
import { countWhere, max, min, next, over, rowNumber } from '../../sql/aggregates';
import type { Condition, Expr } from '../../sql/expr';
import { anyOf, choose } from '../../sql/functions';
import type { Relation } from '../../sql/relation';
import type { RowOf } from '../../sql/row';
import { isPayment, isReversal, kindOrder, type Ruling, type Version } from './version';

function orderOf(version: Version, byPointer: boolean): Expr[] {
  const number = version.version.padStart(20, '0');
  // The delivery's date decides only where the payer gives no date of its own.
  const day = version.processed_date.orElse(version._shard);
  const first = byPointer ? [version.processed_date, version.depth, number] : [number];
  return [...first, day, kindOrder(version), version.id];
}

/** Whether the family has a reversal for every payment that does not stand. */
function eachWasReversed(
  version: RowOf<{ is_void: 'boolean'; unreversed: 'integer'; first_payment: 'integer' }>,
): Condition {
  return version.first_payment.eq(1).and(version.unreversed.lte(choose('integer', [[version.is_void, 0]], 1)));
}

export function lastVersionStands(versions: Relation<Version>, byPointer: boolean): Ruling {
  const verdicts = versions
    .select((version) => ({
      ...version,
      place: rowNumber({ partitionBy: [version.family], orderBy: orderOf(version, byPointer) }),
    }))
    .select((version) => {
      const family = { partitionBy: [version.family] };
      return {
        ...version,
        first_claim_id: over(min(version.claim_id.onlyIf(version.place.eq(1))), family),
        first_payment: over(min(version.place.onlyIf(isPayment(version))), family),
        last_payment: over(max(version.place.onlyIf(isPayment(version))), family),
        next_kind: next(version.version_kind, { ...family, orderBy: [version.place] }),
        unreversed: over(countWhere(isPayment(version)), family).minus(over(countWhere(isReversal(version)), family)),
      };
    })
    .select((version) => {
      const isLast = version.place.eq(version.last_payment);
      const family = { partitionBy: [version.family] };
      return {
        ...version,
        last_claim_id: over(min(version.claim_id.onlyIf(isLast)), family),
        last_paid: over(min(version.paid_amount.onlyIf(isLast)), family),
      };
    })
    .select((version) => {
      // A late reversal that names an earlier version, with that one's amount, leaves the replacement standing.
      const aimsAtLast = anyOf(
        version.replaces_claim_id.orElse(version.last_claim_id).eq(version.last_claim_id),
        version.paid_amount.orElse(0).eq(0),
        version.paid_amount.abs().eq(version.last_paid.abs()),
      );
      const voids = isReversal(version).and(version.place.gt(version.last_payment)).and(aimsAtLast);
      // Where each version has had its reversal, their order no longer matters.
      const allReversed = version.first_payment.eq(1).and(version.unreversed.lte(0));
      return {
        ...version,
        is_void: over(countWhere(voids), { partitionBy: [version.family] })
          .gt(0)
          .or(allReversed),
      };
    })
    .select((version) => ({
      id: version.id,
      first_claim_id: version.first_claim_id,
      outcome: choose(
        'text',
        [
          [isReversal(version).and(version.place.gt(version.first_payment)), 'reversed'],
          [isReversal(version), 'orphan'],
          [version.place.eq(version.last_payment), choose('text', [[version.is_void, 'reversed']], 'final')],
          [version.next_kind.eq('reversal').or(eachWasReversed(version)), 'reversed'],
        ],
        'superseded',
      ),
    }));
  return { models: [], verdicts };
}
