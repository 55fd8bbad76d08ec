import { z } from 'zod';
import { toCents } from '../../money';
import type { IsoDate } from '../../dates';
import { count, countWhere, sum } from '../../sql/aggregates';
import { literal } from '../../sql/expr';
import { type Relation, unionOf } from '../../sql/relation';
import type { RowOf } from '../../sql/row';
import { goldTable } from '../gold-tables';
import { CLAIM_TYPES } from '../targets';

const TOTALS = {
  claimType: 'text',
  claims: 'integer',
  paid: 'money',
  finalVersions: 'integer',
  finalVersionsPaid: 'money',
  allVersionsPaid: 'money',
  newestVersions: 'integer',
  newestPaid: 'money',
} as const;

export const claimTotalsSchema = z.object({
  claimType: z.enum(CLAIM_TYPES),
  /** Of the claim table. `paid` is null where the partner sends no such amount. */
  claims: z.number(),
  paid: z.string().nullable(),
  /** Of claim_version. */
  finalVersions: z.number(),
  finalVersionsPaid: z.string().nullable(),
  allVersionsPaid: z.string().nullable(),
  /** Of the versions that the newest delivery brought. */
  newestVersions: z.number(),
  newestPaid: z.string().nullable(),
});
export type ClaimTotals = z.infer<typeof claimTotalsSchema>;

export function claimTotals(shard: IsoDate): Relation<RowOf<typeof TOTALS>> {
  const totals = CLAIM_TYPES.map((type) => {
    const versions = goldTable('claim_version')
      .where((version) => version.claim_type.eq(type))
      .groupBy(
        () => ({}),
        (version) => ({
          finalVersions: countWhere(version.outcome.eq('final')),
          finalVersionsPaid: sum(version.paid_amount.onlyIf(version.outcome.eq('final'))),
          allVersionsPaid: sum(version.paid_amount),
          newestVersions: countWhere(version.shard.eq(shard)),
          newestPaid: sum(version.paid_amount.onlyIf(version.shard.eq(shard))),
        }),
      );
    return goldTable(`${type}_claim`)
      .groupBy(
        () => ({}),
        (claim) => ({ claims: count(), paid: sum(claim.paid_amount) }),
      )
      .crossJoin(versions, (claims, others) => ({ claimType: literal('text', type), ...claims, ...others }));
  });
  return unionOf(TOTALS, totals);
}

/** Below this many claims, chance alone moves the figures sharply. */
const ENOUGH_CLAIMS = 20;

/**
 * How many kinds of claim changed sharply. A history only grows, so its totals should not fall by a tenth; and one
 * delivery is much like the next, so it should be neither under half nor over twice the last release's newest.
 */
export function sharpChanges(before: readonly ClaimTotals[], now: readonly ClaimTotals[]): number {
  const cents = (amount: string | null): number => Number(toCents(amount));
  const fell = (from: number, to: number): boolean => from > 0 && to < from * 0.9;
  const swung = (from: number, to: number): boolean => from > 0 && (to < from / 2 || to > from * 2);
  return now.filter((totals) => {
    const last = before.find(({ claimType }) => claimType === totals.claimType);
    if (!last || last.claims < ENOUGH_CLAIMS) return false;
    const deliverySwung =
      swung(last.newestVersions, totals.newestVersions) || swung(cents(last.newestPaid), cents(totals.newestPaid));
    return (
      fell(last.claims, totals.claims) ||
      fell(cents(last.paid), cents(totals.paid)) ||
      (last.newestVersions >= ENOUGH_CLAIMS && deliverySwung)
    );
  }).length;
}
