import { z } from 'zod';
import { keysOf } from '../../objects';
import { count } from '../../sql/aggregates';
import type { Expr } from '../../sql/expr';
import type { Relation } from '../../sql/relation';
import type { Row } from '../../sql/row';
import { GOLD, type GoldName } from '../gold';
import { type GoldRow, goldTable } from '../gold-tables';

export type Gold = { readonly [T in GoldName]: Relation<GoldRow<T>> };

/**
 * A test of gold that runs before each release.
 *
 * @example { name: 'no_zip', about: 'Members without a ZIP code', failing: (gold) => gold.member.where((m) => m.zip.isNull()) }
 */
export interface Check {
  readonly name: string;
  /** What the failing rows are, in a few words. */
  readonly about: string;
  /** Stop the release, and not only warn. */
  readonly blocks?: boolean;
  readonly failing: (gold: Gold) => Countable;
}

/** Any relation. Only the number of its rows matters. */
export type Countable = Pick<Relation<Row>, 'inputs'> & {
  groupBy(
    keys: () => Record<never, never>,
    totals: () => { failing: Expr<'integer'> },
  ): Relation<{ failing: Expr<'integer'> }>;
};

export const checkResultSchema = z.object({
  name: z.string(),
  about: z.string(),
  blocks: z.boolean(),
  failing: z.number(),
});
export type CheckResult = z.infer<typeof checkResultSchema>;

export function allGold(): Gold;
export function allGold(): Record<string, unknown> {
  return Object.fromEntries(keysOf(GOLD).map((name) => [name, goldTable(name)]));
}

export function failingCount(check: Check): Relation<{ failing: Expr<'integer'> }> {
  return check.failing(allGold()).groupBy(
    () => ({}),
    () => ({ failing: count() }),
  );
}
