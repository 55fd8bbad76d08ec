import { sql } from 'kysely';
import { InputError } from '../errors';
import { mapValues, ownValue } from '../objects';
import { unknownName } from '../suggest';
import { Expr, fragmentOf, isExpr } from './expr';
import { type Kind, type Literal, type Schema, storedType, type Value } from './kinds';

/** The columns of a relation, as expressions. */
export type Row = Readonly<Record<string, Expr>>;
export type RowOf<S> = { [C in keyof S]: Expr<Extract<S[C], Kind>> };
export type SchemaOf<R extends Row> = { [C in keyof R]: R[C]['kind'] };
/** A row that was read back into JavaScript. */
export type Values<R extends Row> = { [C in keyof R]: Value<R[C]['kind']> | null };

export function schemaOf<R extends Row>(row: R): SchemaOf<R> {
  return mapValues(row, (column) => column.kind);
}

/** References to a schema's columns in the table that a query calls `alias`. */
export function columnsOf<S extends Schema>(schema: S, alias: string): RowOf<S>;
export function columnsOf(schema: Schema, alias: string): Row {
  return mapValues(schema, (kind, name) => new Expr(kind, sql.id(alias, name)));
}

/** Rewrites each column, keeping its name and its kind. */
export function mapColumns<R extends Row>(
  row: R,
  convert: <K extends Kind>(column: Expr<K>, name: string) => Expr<K>,
): R;
export function mapColumns(row: Row, convert: (column: Expr, name: string) => Expr): Row {
  return mapValues(row, convert);
}

/** A column whose name is known only at run time. */
export function columnOf<K extends Kind>(row: Row, name: string, kind: K): Expr<K> {
  const column = ownValue(row, name);
  if (!column) throw new InputError(unknownName('column', name, Object.keys(row)));
  if (storedType(column.kind) !== storedType(kind)) {
    throw new InputError(`The column ${name} is ${column.kind}, where ${kind} is needed.`);
  }
  return new Expr(kind, column.fragment);
}

export type Fields = Readonly<Record<string, Expr | Literal<Kind> | null | undefined>>;

/** The row that a schema asks for, out of the fields at hand. A constant takes its column's kind; the rest is NULL. */
export function conform<S extends Schema>(schema: S, fields: Fields): RowOf<S>;
export function conform(schema: Schema, fields: Fields): Row {
  return mapValues(schema, (kind, name) => {
    const value = ownValue(fields, name) ?? null;
    const widens = isExpr(value) && kind === 'decimal' && value.kind === 'integer';
    if (isExpr(value) && !widens) return columnOf({ [name]: value }, name, kind);
    return new Expr(kind, fragmentOf(value, kind));
  });
}
