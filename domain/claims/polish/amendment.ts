// A polish may amend an earlier one, its base, and not build all the claims again. It then reads only the later
// deliveries, runs the version rules over every version, and makes anew just the claims that either has changed.
import type { IsoDate } from '../../dates';
import type { AnyModel } from '../../pipeline/model';
import type { Expr } from '../../sql/expr';
import { type Relation, tableLike } from '../../sql/relation';
import type { Row } from '../../sql/row';

export const BASE_PREFIX = 'base.';

/** A table as the base made it. */
export const inBase = <R extends Row>(name: string, like: { readonly row: R }): Relation<R> =>
  tableLike(BASE_PREFIX + name, like);

/** The rows that the base has not read. Without a base, that is all of them. */
export function sinceBase<R extends Row & { _shard: Expr<'date'> }>(
  rows: Relation<R>,
  baseShard?: IsoDate,
): Relation<R> {
  return baseShard ? rows.where((row) => row._shard.gt(baseShard)) : rows;
}

/** For a table in which a delivery's rows depend on no other delivery. */
export function addingToBase<M extends AnyModel>(model: M, baseShard?: IsoDate): M {
  return baseShard ? { ...model, follows: { table: BASE_PREFIX + model.name } } : model;
}

/** For a gold table whose query makes only the claims that are in the table `renewed`. */
export function replacingInBase(model: AnyModel, renewed?: AnyModel): AnyModel {
  if (!renewed) return model;
  return { ...model, follows: { table: BASE_PREFIX + model.name, except: renewed.name } };
}
