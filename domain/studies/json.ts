// Documents are put together as JSON in DuckDB. A struct would not do, since an absent value must omit its key.
import type { Expr } from '../sql/expr';
import { concat, rawSql } from '../sql/functions';
import type { Row } from '../sql/row';

export type JsonValue = Expr<'nested'>;

const json = rawSql('nested');
const parsed = (text: Expr<'text'>): JsonValue => json`CAST(${text} AS JSON)`;

function textOf(value: Expr): Expr<'text'> {
  const asJson = value.kind === 'nested' ? value : json`to_json(${value})`.onlyIf(value.isNotNull());
  return rawSql('text')`CAST(${asJson} AS VARCHAR)`;
}

/** Each field that is not NULL, after a comma. */
function members(fields: Row): Expr<'text'> {
  return concat(
    ...Object.entries(fields).map(([name, value]) => concat(`,${JSON.stringify(name)}:`, textOf(value)).orElse('')),
  );
}

export const EMPTY_LIST: JsonValue = json`CAST('[]' AS JSON)`;

export const objectOf = (fields: Row): JsonValue => parsed(concat('{', members(fields).substring(2), '}'));

/** An object that has fields already, with these after them. NULL where the object is. */
export function withFields(object: JsonValue, fields: Row): JsonValue {
  return parsed(concat(rawSql('text')`left(${textOf(object)}, -1)`, members(fields), '}'));
}

export const orEmpty = (list: JsonValue): JsonValue => json`coalesce(CAST(${list} AS JSON), ${EMPTY_LIST})`;

/** A list of one, or of none for NULL. */
export const listOfOne = (value: JsonValue): JsonValue => orEmpty(parsed(concat('[', textOf(value), ']')));

/** A group's values that are not NULL, in the order of a key. It cannot spill to disk, so use it within a bucket. */
export function listBy(value: Expr, order: Expr): JsonValue {
  return orEmpty(parsed(concat('[', rawSql('text')`string_agg(${textOf(value)}, ',' ORDER BY ${order})`, ']')));
}

export const sizeOf = (value: JsonValue): Expr<'integer'> => rawSql('integer')`strlen(${textOf(value)})`.orElse(0);
