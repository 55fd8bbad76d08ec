import type { Expr } from '../sql/expr';
import { concat, hash } from '../sql/functions';
import type { TextKind } from '../sql/kinds';

/** A hash of whose id it is, what it identifies and the id itself. Users store these, so the recipe must not change. */
export function goldId(owner: string, thing: string, id: Expr<TextKind>): Expr<'text'> {
  return hash(concat(`${owner}|${thing}|`, id));
}
