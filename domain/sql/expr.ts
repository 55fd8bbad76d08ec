import { sql } from 'kysely';
import { call, cast, type Fragment, toScale } from './fragments';
import { type Kind, type Literal, type NumberKind, storedType, type TextKind } from './kinds';

export type Operand<K extends Kind> = Expr<K> | Literal<K>;
export type Condition = Expr<'boolean'>;
type Constant = string | number | boolean | null;

export function isExpr(value: unknown): value is Expr {
  return typeof value === 'object' && value !== null && 'fragment' in value;
}

/** The SQL of an expression, or of a constant that is to be of this kind. */
export function fragmentOf(value: Expr | Constant, kind: Kind): Fragment {
  if (isExpr(value)) return value.fragment;
  const type = storedType(kind);
  const needsNoCast = type === 'text' || type === 'boolean' || (type === 'integer' && Number.isSafeInteger(value));
  if (type === 'nested' || (needsNoCast && value !== null)) return sql.lit(value);
  const typed = cast(sql.lit(value === null ? null : String(value)), type);
  return /\.\d{3}|e-/i.test(String(value)) ? toScale(typed, type) : typed;
}

/**
 * A value in SQL that knows its kind. Only values of one kind compare, so a join on the wrong key does not compile.
 *
 * @example row.status.upper().eq('PAID').and(row.paid.gt(0))
 */
export class Expr<out K extends Kind = Kind> {
  constructor(
    readonly kind: K,
    readonly fragment: Fragment,
  ) {}

  eq(other: Operand<K>): Condition {
    return this.compare('=', other);
  }
  ne(other: Operand<K>): Condition {
    return this.compare('<>', other);
  }
  lt(other: Operand<K>): Condition {
    return this.compare('<', other);
  }
  lte(other: Operand<K>): Condition {
    return this.compare('<=', other);
  }
  gt(other: Operand<K>): Condition {
    return this.compare('>', other);
  }
  gte(other: Operand<K>): Condition {
    return this.compare('>=', other);
  }
  /** Equal, or both NULL. */
  sameAs(other: Operand<K>): Condition {
    return this.compare('IS NOT DISTINCT FROM', other);
  }
  isIn(values: readonly Literal<K>[]): Condition {
    if (values.length === 0) return new Expr('boolean', sql.lit(false));
    return new Expr('boolean', sql`(${this.fragment} IN (${sql.join(values.map((value) => this.operand(value)))}))`);
  }
  isNull(): Condition {
    return new Expr('boolean', sql`(${this.fragment} IS NULL)`);
  }
  isNotNull(): Condition {
    return new Expr('boolean', sql`(${this.fragment} IS NOT NULL)`);
  }
  /** The first of these values that is not NULL. */
  orElse(...others: Operand<K>[]): Expr<K> {
    return new Expr(this.kind, sql`coalesce(${sql.join([this, ...others].map((other) => this.operand(other)))})`);
  }
  nullIf(value: Operand<K>): Expr<K> {
    return new Expr(this.kind, sql`nullif(${this.fragment}, ${this.operand(value)})`);
  }
  /** This value where the condition holds, else NULL. */
  onlyIf(condition: Condition): Expr<K> {
    return new Expr(this.kind, sql`CASE WHEN ${condition.fragment} THEN ${this.fragment} END`);
  }

  and(this: Condition, other: Condition): Condition {
    return this.compare('AND', other);
  }
  or(this: Condition, other: Condition): Condition {
    return this.compare('OR', other);
  }
  not(this: Condition): Condition {
    return new Expr('boolean', sql`(NOT ${this.fragment})`);
  }

  plus<N extends NumberKind>(this: Expr<N>, other: Operand<NoInfer<N>>): Expr<N> {
    return new Expr(this.kind, sql`(${this.fragment} + ${this.operand(other)})`);
  }
  minus<N extends NumberKind>(this: Expr<N>, other: Operand<NoInfer<N>>): Expr<N> {
    return new Expr(this.kind, sql`(${this.fragment} - ${this.operand(other)})`);
  }
  times<N extends NumberKind>(this: Expr<N>, factor: Operand<'integer'>): Expr<N> {
    return new Expr(this.kind, sql`(${this.fragment} * ${fragmentOf(factor, 'integer')})`);
  }
  negated<N extends NumberKind>(this: Expr<N>): Expr<N> {
    return new Expr(this.kind, sql`(- ${this.fragment})`);
  }
  abs<N extends NumberKind>(this: Expr<N>): Expr<N> {
    return new Expr(this.kind, sql`abs(${this.fragment})`);
  }

  upper<T extends TextKind>(this: Expr<T>): Expr<T> {
    return new Expr(this.kind, call('upper', this.fragment));
  }
  lower<T extends TextKind>(this: Expr<T>): Expr<T> {
    return new Expr(this.kind, sql`lower(${this.fragment})`);
  }
  /** Removes these characters, by default spaces, from both ends. */
  trim<T extends TextKind>(this: Expr<T>, characters = ' '): Expr<T> {
    return new Expr(this.kind, sql`trim(${this.fragment}, ${characters})`);
  }
  replace<T extends TextKind>(this: Expr<T>, text: string, replacement: string): Expr<T> {
    return new Expr(this.kind, sql`replace(${this.fragment}, ${text}, ${replacement})`);
  }
  /** Replaces every match of an RE2 pattern. `\\1` in the replacement is the first group. */
  replacePattern<T extends TextKind>(this: Expr<T>, pattern: string, replacement: string): Expr<T> {
    return new Expr(this.kind, call('regexpReplace', this.fragment, sql.lit(pattern), sql.lit(replacement)));
  }
  /** Pads on the left, and never cuts a longer value. */
  padStart<T extends TextKind>(this: Expr<T>, length: number, fill: string): Expr<T> {
    const text = this.fragment;
    const padded = sql`lpad(${text}, ${length}, ${fill})`;
    return new Expr(this.kind, sql`CASE WHEN length(${text}) < ${length} THEN ${padded} ELSE ${text} END`);
  }
  /** `start` counts from 1. */
  substring(this: Expr<TextKind>, start: Operand<'integer'>, length?: Operand<'integer'>): Expr<'text'> {
    const range = (length === undefined ? [start] : [start, length]).map((value) => fragmentOf(value, 'integer'));
    return new Expr('text', sql`substr(${this.fragment}, ${sql.join(range)})`);
  }
  length(this: Expr<TextKind>): Expr<'integer'> {
    return new Expr('integer', sql`length(${this.fragment})`);
  }
  /** Whether an RE2 pattern matches anywhere. Anchor it to test the whole value. */
  matches(this: Expr<TextKind>, pattern: string): Condition {
    return new Expr('boolean', call('matches', this.fragment, sql.lit(pattern)));
  }
  /** What the one group of an RE2 pattern matched, or NULL. */
  extract(this: Expr<TextKind>, pattern: string): Expr<'text'> {
    return new Expr('text', call('regexpExtract', this.fragment, sql.lit(pattern)));
  }

  /** Money and decimals are left out, because the engines print them differently. */
  asText(this: Expr<TextKind | 'integer' | 'date' | 'boolean'>): Expr<'text'> {
    return new Expr('text', storedType(this.kind) === 'text' ? this.fragment : cast(this.fragment, 'text'));
  }
  /** States what a text identifies: `row.npi.asKey('provider')`. */
  asKey<Thing extends string>(this: Expr<'text'>, thing: Thing): Expr<`${Thing} key`> {
    return new Expr(`${thing} key`, this.fragment);
  }

  private operand(value: Expr | Constant): Fragment {
    return fragmentOf(value, this.kind);
  }

  private compare(operator: string, other: Expr | Constant): Condition {
    return new Expr('boolean', sql`(${this.fragment} ${sql.raw(operator)} ${this.operand(other)})`);
  }
}

export function literal<K extends Kind>(kind: K, value: Literal<K> | null): Expr<K> {
  return new Expr(kind, fragmentOf(value, kind));
}
