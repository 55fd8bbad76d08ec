import { readBoolean } from '../../layout/boolean-cells';
import type { CellReading, Keep } from '../../layout/cell';
import { readDate } from '../../layout/date-cells';
import type { DecimalMark } from '../../layout/decimal-mark';
import { readNumber } from '../../layout/number-cells';
import { type Expr, literal } from '../../sql/expr';
import { translate } from '../../sql/functions';
import { readEmail, readNpi, readPhone, readSsn, readState, readZip, stateOf } from './contact';
import { readAddress, readId, readName, readText } from './text';

type Text = Expr<'text'>;

export type RuleKind = 'text' | 'date' | 'money' | 'integer' | 'boolean';
export type BadValuePolicy = 'blank' | 'fail';

export interface RuleOptions {
  /** The column's name in the file, where that is not its name here. */
  readonly header?: string;
  /** The file must have this column, and a row without a good value in it goes to the errors. */
  readonly required?: boolean;
  /** Overrides the source's own choice. */
  readonly onBadValue?: BadValuePolicy;
  /** In a fixed-width file: the first character, counted from 1, and the length. */
  readonly at?: readonly [start: number, length: number];
  /** Texts that mean "no value", in any letter case. They take the place of the rule's own. */
  readonly nulls?: readonly string[];
}

export interface RuleContext {
  readonly dateFormat: string;
  readonly decimalMark: DecimalMark;
  readonly keep: Keep;
  /** The text of the row's `state` column, or NULL. */
  readonly state: Text;
}

/** A column of a source: how its text is cleaned, and what makes it bad. */
export interface Rule<K extends RuleKind = RuleKind> extends RuleOptions {
  readonly kind: K;
  /** What the column holds, for people. */
  readonly about: string;
  readonly read: (text: Text, context: RuleContext) => CellReading;
}

// Null, Na and None are surnames, so free text has fewer of these than a code has.
const NO_TEXT = ['N/A', '#N/A', '\\N'];
const NO_CODE = [...NO_TEXT, 'NA', 'NAN', 'NULL', 'NONE', '-'];

const ruleOf =
  <K extends RuleKind>(about: string, kind: K, read: Rule['read'], nulls = NO_CODE) =>
  (options?: RuleOptions): Rule<K> => ({ nulls, ...options, kind, about, read });

// A column of ones and zeros with a gap in it comes out of a data frame as 1.0 and 0.0.
const readFlag = (text: Text): CellReading => readBoolean(text.replacePattern('^([01])\\.0$', '\\1'));

/** One of a few words, in any letter case; or, given an object, one of its keys, which becomes that key's value. */
function oneOf(choices: readonly string[] | Readonly<Record<string, string>>, options?: RuleOptions): Rule<'text'> {
  const pairs = Object.entries<string>({ ...choices }).map(([code, word]): [string, string] => [
    Array.isArray(choices) ? word : code,
    word,
  ]);
  const about = `one of ${pairs.map(([code]) => code).join(', ')}`;
  const meanings = Object.fromEntries(pairs.map(([code, word]) => [code.toUpperCase(), word]));
  const read: Rule['read'] = (text) => ({
    value: translate(text.upper(), meanings),
    problem: literal('text', `not ${about}`),
  });
  const nulls = NO_CODE.filter((word) => !Object.hasOwn(meanings, word));
  return ruleOf(about, 'text', read, nulls)(options);
}

const SEXES = { F: 'female', female: 'female', M: 'male', male: 'male', U: 'unknown', unknown: 'unknown' };

/**
 * The rules for a source's columns. Each is SQL, and runs on either engine.
 *
 * @example { last_name: rule.name({ required: true }), email: rule.email(), gift: rule.amount() }
 */
export const rule = {
  text: ruleOf('text', 'text', readText, NO_TEXT),
  id: ruleOf('id', 'text', readId),
  name: ruleOf('name', 'text', readName, NO_TEXT),
  address: ruleOf('address', 'text', readAddress, [...NO_TEXT, 'NULL']),
  date: ruleOf('date', 'date', (text, { dateFormat, keep }) => readDate(text, dateFormat, undefined, keep)),
  amount: ruleOf('amount', 'money', (text, { decimalMark, keep }) => readNumber(text, 'money', { decimalMark }, keep)),
  integer: ruleOf('whole number', 'integer', (text, { decimalMark, keep }) =>
    readNumber(text, 'integer', { decimalMark }, keep),
  ),
  flag: ruleOf('yes or no', 'boolean', readFlag),
  email: ruleOf('email', 'text', readEmail),
  phone: ruleOf('phone', 'text', readPhone),
  zip: ruleOf('ZIP code', 'text', (text, { state, keep }) => readZip(text, stateOf(state), keep)),
  state: ruleOf('state', 'text', readState),
  ssn: ruleOf('SSN', 'text', (text, { keep }) => readSsn(text, keep)),
  npi: ruleOf('NPI', 'text', (text, { keep }) => readNpi(text, keep)),
  sex: (options?: RuleOptions): Rule<'text'> => oneOf({ ...SEXES, O: 'other', X: 'other', other: 'other' }, options),
  oneOf,
  /**
   * A rule of your own. `clean` gives the value, or NULL for a bad one, which is then reported as "not <about>".
   *
   * @example rule.custom('a ward code', (text) => text.upper().extract('^(W\\d\\d)$'))
   */
  custom: (about: string, clean: (text: Text) => Text, options?: RuleOptions): Rule<'text'> =>
    ruleOf(about, 'text', (text) => ({ value: clean(text), problem: literal('text', `not ${about}`) }))(options),
};
