// Functions of one row. Each gives NULL for a NULL argument unless it says otherwise.
import { sql } from 'kysely';
import { type Condition, Expr, fragmentOf, isExpr, literal, type Operand } from './expr';
import { call, cast, type Fragment, toScale, typeName } from './fragments';
import type { Kind, Literal, NumberKind, ScalarType, TextKind } from './kinds';

type Text = Expr<TextKind> | string;
type Day = Expr<'date'>;

const text = (value: Text): Fragment => fragmentOf(value, 'text');
const integer = (value: Operand<'integer'>): Fragment => fragmentOf(value, 'integer');

/**
 * The value of the first branch whose condition holds, else `otherwise`, else NULL.
 *
 * @example choose('text', [[row.denied, 'denied']], 'paid')
 */
export function choose<K extends Kind>(
  kind: K,
  branches: readonly (readonly [Condition, Operand<NoInfer<K>> | null])[],
  otherwise: Operand<NoInfer<K>> | null = null,
): Expr<K> {
  if (branches.length === 0) return new Expr(kind, fragmentOf(otherwise, kind));
  const cases = branches.map(([when, value]) => sql`WHEN ${when.fragment} THEN ${fragmentOf(value, kind)}`);
  return new Expr(kind, sql`CASE ${sql.join(cases, sql` `)} ELSE ${fragmentOf(otherwise, kind)} END`);
}

/**
 * Translates codes. One that is not listed gives NULL.
 *
 * @example translate(row.gender, { F: 'female', M: 'male' })
 */
export function translate(code: Expr<TextKind>, meanings: Readonly<Record<string, string>>): Expr<'text'> {
  return choose(
    'text',
    Object.entries(meanings).map(([from, to]) => [code.eq(from), to]),
  );
}

function combine(conditions: readonly Condition[], operator: 'AND' | 'OR'): Condition {
  if (conditions.length === 0) return literal('boolean', operator === 'AND');
  const fragments = conditions.map((condition) => condition.fragment);
  return new Expr('boolean', sql`(${sql.join(fragments, sql.raw(` ${operator} `))})`);
}

export const allOf = (...conditions: Condition[]): Condition => combine(conditions, 'AND');
export const anyOf = (...conditions: Condition[]): Condition => combine(conditions, 'OR');

export function concat(...parts: Text[]): Expr<'text'> {
  return new Expr('text', sql`(${sql.join(parts.map(text), sql` || `)})`);
}

/** Joins the parts that are not NULL. NULL when none is left. */
export function joinText(separator: string, ...parts: Expr<TextKind>[]): Expr<'text'> {
  const joined = concat(...parts.map((part) => concat(separator, part).orElse('')));
  return joined.substring(Array.from(separator).length + 1).nullIf('');
}

/** One text that differs whenever any part does, for a key of several columns. A NULL part counts as empty. */
export function compositeKey(...parts: Expr<TextKind | 'integer' | 'date' | 'boolean'>[]): Expr<'text'> {
  return concat(...parts.map((part) => concat(part.asText(), '\u001f').orElse('\u001f')));
}

/** 32 hexadecimal digits, the same on every engine. It names things; it does not hide them. */
export function hash(value: Text): Expr<'text'> {
  return new Expr('text', call('hash', text(value)));
}

/** NULL where the text does not convert. The engines round and accept odd spellings, so test the shape first. */
export function tryCast<T extends ScalarType>(value: Expr<TextKind>, type: T): Expr<T> {
  if (type === 'timestamp') return new Expr(type, call('tryTimestamp', value.fragment));
  return new Expr(type, toScale(call('tryCast', value.fragment, typeName(type)), type));
}

export function toDecimal(value: Expr<NumberKind>): Expr<'decimal'> {
  return new Expr('decimal', toScale(cast(value.fragment, 'decimal'), 'decimal'));
}

export function roundToCents(value: Expr<NumberKind>): Expr<'money'> {
  return new Expr('money', call('roundToCents', value.fragment));
}

/** Rounds towards zero. NULL for a divisor of zero, as is `modulo`. */
export function integerDivide(value: Expr<'integer'>, divisor: Operand<'integer'>): Expr<'integer'> {
  return new Expr('integer', call('integerDivide', value.fragment, integer(divisor)));
}

export function modulo(value: Expr<'integer'>, divisor: Operand<'integer'>): Expr<'integer'> {
  return new Expr('integer', call('modulo', value.fragment, integer(divisor)));
}

/** The smaller of two values. A NULL is passed over. */
export function least<K extends Kind>(left: Expr<K>, right: Expr<NoInfer<K>>): Expr<K> {
  return choose(left.kind, [[right.lt(left), right]], left.orElse(right));
}

/** The larger of two values. A NULL is passed over. */
export function greatest<K extends Kind>(left: Expr<K>, right: Expr<NoInfer<K>>): Expr<K> {
  return choose(left.kind, [[right.gt(left), right]], left.orElse(right));
}

/** Adds the amounts that were sent. NULL when none was. */
export function addAmounts(...amounts: Expr<'money'>[]): Expr<'money'> {
  const sum = amounts.reduce((total, amount) => total.plus(amount.orElse(0)), literal('money', 0));
  return sum.onlyIf(anyOf(...amounts.map((amount) => amount.isNotNull())));
}

/** `format` is written with strptime's `%Y`, `%m`, `%d` and `%b`. NULL where the text does not fit. */
export function parseDate(value: Expr<TextKind>, format: string): Day {
  return new Expr('date', call('parseDate', value.fragment, text(format)));
}

export function parseTimestamp(value: Expr<TextKind>, format: string): Expr<'timestamp'> {
  return new Expr('timestamp', call('parseTimestamp', value.fragment, text(format)));
}

export function formatDate(day: Day, format: string): Expr<'text'> {
  return new Expr('text', call('formatDate', day.fragment, text(format)));
}

/** The day of an instant, in UTC. */
export function dateOf(instant: Expr<'timestamp'>): Day {
  return new Expr('date', cast(instant.fragment, 'date'));
}

export function addDays(day: Day, days: Operand<'integer'>): Day {
  return new Expr('date', call('addDays', day.fragment, integer(days)));
}

export function addMonths(day: Day, months: Operand<'integer'>): Day {
  return new Expr('date', call('addMonths', day.fragment, integer(months)));
}

export function daysBetween(from: Day, to: Day): Expr<'integer'> {
  return new Expr('integer', call('daysBetween', from.fragment, to.fragment));
}

/** How many month boundaries lie between two days. */
export function monthsBetween(from: Day, to: Day): Expr<'integer'> {
  return new Expr('integer', call('monthsBetween', from.fragment, to.fragment));
}

export function startOfMonth(day: Day): Day {
  return new Expr('date', call('startOfMonth', day.fragment));
}

export function endOfMonth(day: Day): Day {
  return new Expr('date', call('endOfMonth', day.fragment));
}

/** The scalar at a path such as `$.address.zip` in a JSON text. NULL for anything else, and for a text that is no JSON. */
export function jsonText(json: Expr<'text'>, path: string): Expr<'text'> {
  return new Expr('text', call('jsonText', json.fragment, text(path)));
}

export function struct(fields: Readonly<Record<string, Expr>>): Expr<'nested'> {
  const named = Object.entries(fields).map(([name, value]) => call('structField', sql.id(name), value.fragment));
  return new Expr('nested', call('struct', ...named));
}

/**
 * The one way out of the typed layer, for SQL that it lacks. The text must suit the engine in use.
 * What is interpolated is an expression or a quoted constant, never SQL.
 *
 * @example rawSql('text')`reverse(${row.code})`
 */
export function rawSql<K extends Kind>(
  kind: K,
): (pieces: TemplateStringsArray, ...values: (Expr | Literal<'text' | 'integer' | 'boolean'>)[]) => Expr<K> {
  return (pieces, ...values) => {
    const fragments = values.map((value) => (isExpr(value) ? value.fragment : sql.lit(value)));
    return new Expr(kind, sql`(${sql(pieces, ...fragments)})`);
  };
}
