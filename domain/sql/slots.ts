import { sql } from 'kysely';
import { groupBy } from '../objects';
import { Expr } from './expr';
import type { Fragment } from './fragments';
import type { Kind } from './kinds';

/** The same for expressions that are written alike. */
export const shapeOf = (fragment: Fragment): string => JSON.stringify(fragment.toOperationNode());

/** The `n`th of these values, counting from 1. Most slots of a column hold the same, and that is written once. */
export function valueOfSlot<K extends Kind>(n: Expr<'integer'>, kind: K, values: readonly Expr<K>[]): Expr<K> {
  const slots = values.map(({ fragment }, index) => ({ fragment, number: index + 1, shape: shapeOf(fragment) }));
  if (slots.every(({ shape, number }) => shape === shapeOf(sql.lit(number)))) return new Expr(kind, n.fragment);
  const [usual] = Array.from(groupBy(slots, ({ shape }) => shape).values())
    .sort((one, other) => other.length - one.length)
    .flat();
  if (!usual) throw new Error('A row needs at least one slot.');
  const cases = slots
    .filter(({ shape }) => shape !== usual.shape)
    .map(({ number, fragment }) => sql`WHEN ${number} THEN ${fragment}`);
  if (cases.length === 0) return new Expr(kind, usual.fragment);
  return new Expr(kind, sql`CASE ${n.fragment} ${sql.join(cases, sql` `)} ELSE ${usual.fragment} END`);
}
