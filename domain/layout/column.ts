import type { Expr } from '../sql/expr';
import type { Kind } from '../sql/kinds';

export interface ColumnOptions {
  /** The column's name in the file, where that is not its name here. */
  readonly header?: string;
  /** A record with this column empty is rejected. */
  readonly required?: boolean;
  /** The file may lack this column altogether. */
  readonly optional?: boolean;
  /** In a fixed-width file: the first character, counted from 1, and the length. */
  readonly at?: readonly [start: number, length: number];
  /** Texts that mean "no value", such as `N/A`. */
  readonly nulls?: readonly string[];
  /** The partner's own converter. It rewrites the trimmed text before that is read as the column's type. */
  readonly convert?: (text: Expr<'text'>) => Expr<'text'>;
}

export interface TextOptions extends ColumnOptions {
  /** A value of digits alone has at least this many. A shorter one has lost its leading zeros, and is rejected. */
  readonly minDigits?: number;
  /** Keep the text exactly: with its spaces, and even if it looks like an id that a spreadsheet has spoilt. */
  readonly verbatim?: boolean;
}

export interface NumberOptions extends ColumnOptions {
  /** Round surplus decimal places. Without this, such a record is rejected. */
  readonly round?: boolean;
  /** The number has no point, and this many of its last digits are decimals. */
  readonly impliedDecimals?: number;
  /** The last character holds a digit and the sign, as in COBOL: `125}` is -1250. */
  readonly overpunch?: boolean;
}

export interface DateOptions extends ColumnOptions {
  /** Overrides the layout's `dateFormat`. */
  readonly format?: string;
}

export interface BooleanOptions extends ColumnOptions {
  readonly yes?: readonly string[];
  readonly no?: readonly string[];
}

export type ColumnKind = Exclude<Kind, 'nested'>;

export interface Column<K extends ColumnKind = ColumnKind>
  extends TextOptions, NumberOptions, DateOptions, BooleanOptions {
  readonly kind: K;
}

const ofKind =
  <K extends ColumnKind, Options extends ColumnOptions = TextOptions>(kind: K) =>
  (options?: Options): Column<K> => ({ ...options, kind });

/**
 * The types of a layout's columns. No type is ever guessed: a code stays text, with its zeros.
 *
 * @example { MEMBER: column.memberId({ required: true }), PAID: column.money(), DOS: column.date() }
 */
export const column = {
  text: ofKind('text'),
  integer: ofKind<'integer', NumberOptions>('integer'),
  /** Two decimal places. */
  money: ofKind<'money', NumberOptions>('money'),
  /** Up to six decimal places, exactly. */
  decimal: ofKind<'decimal', NumberOptions>('decimal'),
  /** A measurement, in binary floating point. */
  float: ofKind<'float', ColumnOptions>('float'),
  date: ofKind<'date', DateOptions>('date'),
  /** An ISO 8601 instant, kept in UTC. */
  timestamp: ofKind<'timestamp', ColumnOptions>('timestamp'),
  boolean: ofKind<'boolean', BooleanOptions>('boolean'),
  memberId: ofKind('member key'),
  providerId: ofKind('provider key'),
  claimId: ofKind('claim key'),
  /** The id of some other kind of thing: `column.key('encounter')`. */
  key<Thing extends string>(thing: Thing, options?: TextOptions): Column<`${Thing} key`> {
    return { ...options, kind: `${thing} key` };
  },
};

/**
 * One column for each slot.
 *
 * @example numbered('DX_', [1, 2, 3], column.text()) // DX_1, DX_2, DX_3
 */
export function numbered<Prefix extends string, Slot extends number | string, C extends Column>(
  prefix: Prefix,
  slots: readonly Slot[],
  type: C,
): Record<`${Prefix}${Slot}`, C>;
export function numbered(prefix: string, slots: readonly (number | string)[], type: Column): Record<string, Column> {
  return Object.fromEntries(slots.map((slot) => [`${prefix}${slot}`, type]));
}

type UpTo<N extends number, Seen extends unknown[] = [0]> = Seen['length'] extends N
  ? N
  : Seen['length'] | UpTo<N, [...Seen, 0]>;

/** The numbers from 1 to `last`, each known to the compiler, so that `row[`DX_${n}`]` is checked. */
export function slots<const N extends number>(last: N): UpTo<N>[];
export function slots(last: number): number[] {
  return Array.from({ length: last }, (_, index) => index + 1);
}
