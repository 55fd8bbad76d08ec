// Reversal and replacement under a natural key. A family may hold several claims, such as two visits on one day, so
// this works out which payment each reversal cancels and which one each adjustment follows.
import { model } from '../../pipeline/model';
import { count, countWhere, descending, max, over, previous, rowNumber, sum } from '../../sql/aggregates';
import { literal } from '../../sql/expr';
import { followLinks, type Link } from '../../sql/follow-links';
import { allOf, choose } from '../../sql/functions';
import type { Relation } from '../../sql/relation';
import type { RowOf } from '../../sql/row';
import { isPayment, isReversal, kindOrder, type Ruling, type Version } from './version';

type Placed = Version & RowOf<{ place: 'integer'; amount: 'money'; by_amount: 'boolean' }>;

function placed(versions: Relation<Version>, isFill: boolean): Relation<Placed> {
  return versions
    .select((version) => {
      const family = { partitionBy: [version.family] };
      const sameDay = { partitionBy: [version.family, version.processed_date] };
      return {
        ...version,
        amount: version.paid_amount.orElse(0).abs(),
        // The delivery plays no part in the order, so however versions are split over deliveries, the result is the same.
        place: rowNumber({ ...family, orderBy: [version.processed_date, kindOrder(version), version.id] }),
        originals: over(countWhere(version.version_kind.eq('original')), family),
        adjustments_that_day: over(countWhere(version.version_kind.eq('adjustment')), sameDay),
      };
    })
    .select((version) => {
      // A family that opens with a reversal lost its original, so that one must not cancel the replacement.
      const hasTarget = version.originals.gt(0).or(version.place.gt(1));
      // A fill's adjustment replaces it without a reversal, and a reversal on its own deletes the fill, whatever its amount.
      const amountTells = isFill
        ? version.originals.gt(1).or(version.adjustments_that_day.gt(0))
        : literal('boolean', true);
      return { ...version, by_amount: isPayment(version).or(hasTarget.and(amountTells)) };
    });
}

/** The n-th reversal of an amount cancels the n-th payment of that amount. */
function matchedByAmount(versions: Relation<Placed>): Relation<Link> {
  const ranked = versions
    .where((version) => version.by_amount)
    .select((version) => ({
      ...version,
      turn: rowNumber({ partitionBy: [version.family, version.amount, isReversal(version)], orderBy: [version.place] }),
    }));
  return ranked.where(isReversal).join(
    ranked.where(isPayment),
    (reversal, payment) =>
      allOf(reversal.family.eq(payment.family), reversal.amount.eq(payment.amount), reversal.turn.eq(payment.turn)),
    (reversal, payment) => ({ node: reversal.id, parent: payment.id }),
  );
}

/** Any other reversal cancels the latest payment before it that is still open, as a closing bracket does. */
function matchedByOrder(versions: Relation<Placed>, byAmount: Relation<Link>): Relation<Link> {
  return versions
    .without(byAmount, (version, link) => version.id.eq(link.node))
    .without(byAmount, (version, link) => version.id.eq(link.parent))
    .select((version) => {
      const step = choose('integer', [[isReversal(version), -1]], 1);
      const open = over(sum(step), { partitionBy: [version.family], orderBy: [version.place], rows: 'upToHere' });
      return { ...version, level: open.plus(choose('integer', [[isReversal(version), 1]], 0)) };
    })
    .select((version) => {
      const sameLevel = { partitionBy: [version.family, version.level], orderBy: [version.place] };
      return { ...version, parent: previous(version.id.onlyIf(isPayment(version)), sameLevel) };
    })
    .where((version) => isReversal(version).and(version.parent.isNotNull()))
    .select(({ id, parent }) => ({ node: id, parent }));
}

type Marked = Placed & RowOf<{ is_cancelled: 'boolean'; is_orphan: 'boolean' }>;

/**
 * The n-th adjustment follows the n-th vacancy: a cancelled payment, or a reversal whose payment never came. With no
 * vacancy before it, it supersedes the payment before it.
 */
function replacements(versions: Relation<Marked>): Relation<Link> {
  const ordered = versions
    .where((version) => isPayment(version).or(version.is_orphan))
    .select((version) => {
      // Of two adjustments on one day, the one that was cancelled came first.
      const orderBy = [version.processed_date, kindOrder(version), descending(version.is_cancelled), version.id];
      const family = { partitionBy: [version.family], orderBy };
      const soFar = { ...family, rows: 'upToHere' } as const;
      return {
        ...version,
        place: rowNumber(family),
        before: previous(version.id, family),
        adjustment_number: over(countWhere(version.version_kind.eq('adjustment')), soFar),
        vacancy_number: over(countWhere(version.is_cancelled.or(version.is_orphan)), soFar),
      };
    });
  return ordered
    .where((version) => version.version_kind.eq('adjustment'))
    .leftJoin(
      ordered.where((version) => version.is_cancelled.or(version.is_orphan)),
      (adjustment, vacancy) =>
        allOf(
          adjustment.family.eq(vacancy.family),
          adjustment.adjustment_number.eq(vacancy.vacancy_number),
          adjustment.place.gt(vacancy.place),
        ),
      (adjustment, vacancy) => ({ node: adjustment.id, parent: vacancy.id.orElse(adjustment.before) }),
    )
    .where((link) => link.parent.isNotNull());
}

export function reversalsAndReplacements(name: string, contested: Relation<Version>, isFill: boolean): Ruling {
  const versions = model(`${name}.placed`, placed(contested, isFill));
  const byAmount = matchedByAmount(versions.table);
  const cancels = model(`${name}.cancels`, byAmount.unionAll(matchedByOrder(versions.table, byAmount)));
  const marked = versions.table
    .leftJoin(
      cancels.table,
      (version, link) => version.id.eq(link.parent),
      (version, link) => ({ ...version, is_cancelled: link.node.isNotNull() }),
    )
    .leftJoin(
      cancels.table,
      (version, link) => version.id.eq(link.node),
      (version, link) => ({ ...version, is_orphan: isReversal(version).and(link.node.isNull()) }),
    );
  const follows = model(`${name}.follows`, replacements(marked));
  const chains = model(`${name}.chain`, followLinks(follows.table.unionAll(cancels.table)));

  const verdicts = marked
    .leftJoin(
      follows.table.groupBy(
        ({ parent }) => ({ parent }),
        () => ({ successors: count() }),
      ),
      (version, followed) => version.id.eq(followed.parent),
      (version, { successors }) => ({ ...version, successors }),
    )
    .leftJoin(
      chains.table,
      (version, chain) => version.id.eq(chain.node),
      (version, chain) => ({ ...version, root: chain.root.orElse(version.id) }),
    )
    .select((version) => ({
      id: version.id,
      first_claim_id: over(max(version.claim_id.onlyIf(version.id.eq(version.root))), { partitionBy: [version.root] }),
      outcome: choose(
        'text',
        [
          [version.is_orphan, 'orphan'],
          [isReversal(version).or(version.is_cancelled), 'reversed'],
          [version.successors.gt(0), 'superseded'],
        ],
        'final',
      ),
    }));
  return { models: [versions, cancels, follows, chains], verdicts };
}
