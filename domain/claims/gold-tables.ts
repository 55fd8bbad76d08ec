import { type AnyModel, sparseModel } from '../pipeline/model';
import { literal } from '../sql/expr';
import { type Relation, table } from '../sql/relation';
import { conform, type Row, type RowOf } from '../sql/row';
import { GOLD, type GoldName, type GoldSchemas } from './gold';

export type GoldRow<T extends GoldName> = RowOf<GoldSchemas[T]>;

/** A gold table, as a query reads it. */
export function goldTable<T extends GoldName>(name: T): Relation<GoldRow<T>>;
export function goldTable(name: GoldName): Relation<Row> {
  return table(name, GOLD[name]);
}

/** The model that makes a gold table out of whichever of its columns `rows` has. The rest are NULL, as is `empty`. */
export function goldModel<R extends Row>(
  name: GoldName,
  partner: string,
  rows: Relation<R>,
  empty: readonly string[] = [],
): AnyModel {
  return sparseModel(
    name,
    rows.select((row) => conform(GOLD[name], { ...row, partner: literal('text', partner) })),
    empty,
  );
}
