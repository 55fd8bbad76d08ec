import { InputError } from '../errors';
import { type Lineage, LINEAGE } from '../layout/layout';
import { mapValues, ownValue } from '../objects';
import { type Condition, type Expr, isExpr } from '../sql/expr';
import type { Kind, Literal, Schema, TextKind } from '../sql/kinds';
import type { Relation } from '../sql/relation';
import { columnOf, conform, type Fields, type Row } from '../sql/row';
import { unknownName } from '../suggest';
import { REQUIRED_FIELDS, STAGING, type TargetName, TARGETS, type TargetSchema } from './targets';

type Accepts<K extends Kind> = K extends 'text'
  ? Expr<TextKind> | string
  : K extends 'decimal'
    ? Expr<'decimal' | 'integer'> | Literal<K>
    : Expr<K> | Literal<K>;

type FieldsOf<S extends Schema> = {
  readonly [C in keyof S]?: C extends 'version' | 'segment' ? Expr<TextKind | 'integer' | 'date'> : Accepts<S[C]>;
};

/** The fields that a target takes. `when` leaves out the rows, or the slots, for which it does not hold. */
export type Mapping<T extends TargetName> = FieldsOf<TargetSchema<T>> &
  Record<(typeof REQUIRED_FIELDS)[T][number], unknown> & { readonly when?: Condition };

// TypeScript does not report surplus properties of a returned object, so they are given a type that nothing has.
type KeysOf<M> = M extends unknown ? keyof M : never;
type Exactly<M, T extends TargetName> = M & {
  readonly [Surplus in Exclude<KeysOf<M>, keyof Mapping<T>>]?: { error: `${T} has no field ${Surplus & string}` };
};

export interface Transformer {
  readonly target: TargetName;
  /** The fields that the partner gave. */
  readonly mapped: ReadonlySet<string>;
  /** All of the target's fields, with each row's lineage. */
  readonly rows: Relation<Row>;
  /** Where the mapping makes one row of each of its source's: that source, and the row with its `when`. */
  readonly oneToOne?: { readonly source: Relation<Row>; readonly row: Row };
}

function checkFields(target: TargetName, fields: Fields): void {
  const known = Object.keys(TARGETS[target]);
  const surplus = Object.keys(fields).find((name) => name !== 'when' && !known.includes(name));
  if (surplus !== undefined) throw new InputError(unknownName(`field of ${target} called`, surplus, known));
  const lacking = REQUIRED_FIELDS[target].find((name) => fields[name] === undefined);
  if (lacking) throw new InputError(`A mapping to ${target} needs ${lacking}.`);
}

function asText(value: Fields[string]): Fields[string] {
  if (!isExpr(value) || (value.kind !== 'integer' && value.kind !== 'date')) return value;
  return columnOf({ value }, 'value', value.kind).asText();
}

/**
 * Maps silver rows to a target. Return a list to make several rows of one, as for numbered diagnosis columns.
 * What is not mapped is NULL.
 *
 * @example mapTo('member', silver.members, (row) => ({ member_id: row.MEMBER_ID, birth_date: row.DOB }))
 */
export function mapTo<T extends TargetName, R extends Row & Lineage, M extends Mapping<T>>(
  target: T,
  source: Relation<R>,
  mapping: (row: R) => Exactly<M, T> | readonly Exactly<M, T>[],
): Transformer;
export function mapTo(
  target: TargetName,
  source: Relation<Row>,
  mapping: (row: Row) => Fields | readonly Fields[],
): Transformer {
  if (!ownValue(TARGETS, target)) throw new InputError(unknownName('target', target, Object.keys(TARGETS)));
  const schema: Schema = { ...TARGETS[target], ...STAGING };
  const slots = [mapping(source.row)].flat();
  slots.forEach((fields) => checkFields(target, fields));

  const lineage = mapValues(LINEAGE, (kind, name) => columnOf(source.row, name, kind));
  const made = slots.map((fields, index) =>
    conform(
      { ...schema, when: 'boolean' },
      {
        when: true,
        ...fields,
        version: asText(fields.version),
        segment: asText(fields.segment),
        ...lineage,
        _slot: index + 1,
      },
    ),
  );
  const rows = source
    .explode(() => made)
    .where((row) => row.when)
    .select((row) => conform(schema, row));
  const [only] = made.length === 1 ? made : [];
  const mapped = slots.flatMap((fields) => Object.keys(fields).filter((name) => fields[name] !== undefined));
  return { target, mapped: new Set(mapped), rows, oneToOne: only && { source, row: only } };
}
