// What `init` learns of a column: counts of the values that pass each test. No value leaves the database.
import { strptimeFormat } from '../layout/date-cells';
import { readNumber } from '../layout/number-cells';
import { count, countWhere, max, min, sum } from '../sql/aggregates';
import type { Condition, Expr } from '../sql/expr';
import { parseDate } from '../sql/functions';
import { type AnyRelation, type Relation, table } from '../sql/relation';
import { columnOf, type Row } from '../sql/row';

/** Where several fit, the first is taken, so month comes before day. */
export const DATE_FORMATS = [
  'yyyy-MM-dd',
  'yyyyMMdd',
  'yyyy/MM/dd',
  'dd-MMM-yyyy',
  'ddMMMyyyy',
  'MM/dd/yyyy',
  'dd/MM/yyyy',
  'MM-dd-yyyy',
  'dd-MM-yyyy',
  'dd.MM.yyyy',
  'MM.dd.yyyy',
  'MMddyyyy',
  'ddMMyyyy',
] as const;

/** What exports write for "no value". */
const NULL_WORDS = ['NULL', 'null', 'N/A', 'n/a', 'NA', '\\N', '#N/A', 'NaN', 'None', '.', '~'] as const;

const SHAPES = {
  zeros: '^[0/. -]+$',
  digit: '\\d',
  point: '\\.\\d',
  leadingZero: '^0\\d',
  withTime: '^\\d{4}-\\d\\d-\\d\\d[ T]\\d\\d:\\d\\d',
  timestamp: '^\\d{4}-\\d\\d-\\d\\d([ T]\\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?(Z|[+-]\\d\\d(:?\\d\\d)?)?)?)?$',
  float: '^[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?$',
  boolean: '(?i)^(y|n|yes|no|t|f|true|false|0|1)$',
  npi: '^\\d{10}$',
  ndc: '^(\\d{11}|\\d{4,5}-\\d{3,4}-\\d{1,2})$',
  icd: '^([A-Z]\\d[0-9A-Z](\\.?[0-9A-Z]{1,4})?|\\d{3}(\\.?\\d{1,2})?)$',
  icd10: '^[A-Z]\\d\\d\\.[0-9A-Z]{1,4}$',
  hcpcs: '^[0-9A-Z]\\d{3}[0-9A-Z]$',
  loinc: '^\\d{3,6}-\\d$',
  place: '^\\d\\d?$',
  email: '^[^@ ]+@[^@ ]+\\.[^@ ]+$',
  sex: '(?i)^(f|m|u|female|male|unknown)$',
  status: '(?i)^(paid|denied|pending)$',
  kind: '^(original|adjustment|reversal)$',
} as const;
/** Of ZIP codes, tax ids, drug codes and the like, which a spreadsheet robs of their leading zeros. */
export const CODE_LENGTHS = [5, 6, 7, 8, 9, 10, 11, 12] as const;

export type Shape = keyof typeof SHAPES;
export type Test = Shape | (typeof DATE_FORMATS)[number] | 'integer' | 'money' | 'decimal' | `digits ${number}`;

/** `filled` counts rows. `values` and each test count different values. A null word is counted under its own name. */
export type Profile = Readonly<Record<string, number>>;

export const countOf = (profile: Profile, test: Test | 'values' | 'filled'): number => profile[test] ?? 0;
export const shareOf = (profile: Profile, test: Test): number =>
  countOf(profile, test) / (countOf(profile, 'values') || 1);
export const nullWordsIn = (profile: Profile): string[] => NULL_WORDS.filter((word) => profile[`null ${word}`]);

export function addProfiles(profiles: readonly Profile[]): Profile {
  const sums: Record<string, number> = {};
  for (const [name, found] of profiles.flatMap((profile) => Object.entries(profile)))
    sums[name] = (sums[name] ?? 0) + found;
  return sums;
}

function isDate(text: Expr<'text'>, format: string): Condition {
  const digits = /^[yMd]+$/.test(format) ? '\\d\\d' : '\\d\\d?';
  const shape = format.replace(
    /\.|yyyy|MMM|MM|dd/g,
    (part) => ({ '.': '\\.', yyyy: '\\d{4}', MMM: '[A-Za-z]{3}' })[part] ?? digits,
  );
  const day = parseDate(text, strptimeFormat(format)).onlyIf(text.matches(`^${shape}$`));
  return day.gte('1800-01-01').and(day.lt('2200-01-01')).or(day.gte('9999-01-01')).or(day.eq('0001-01-01'));
}

/** One row for each column, from a table `cells` that has a row for each cell. */
export function profileQuery(): AnyRelation {
  const nullWords: readonly string[] = NULL_WORDS;
  return table('cells', { position: 'integer', text: 'text' })
    .groupBy(
      ({ position, text }) => ({ position, text: text.trim() }),
      () => ({ times: count() }),
    )
    .where(({ text }) => text.ne(''))
    .select((cell) => ({ ...cell, value: cell.text.onlyIf(cell.text.isIn(nullWords).not()) }))
    .groupBy(
      ({ position }) => ({ position }),
      ({ text, value, times }): Row => {
        const tests: (readonly [string, Condition])[] = [
          ...Object.entries(SHAPES).map(([name, shape]) => [name, value.matches(shape)] as const),
          ...CODE_LENGTHS.map((length) => [`digits ${length}`, value.matches(`^\\d{${length}}$`)] as const),
          ...DATE_FORMATS.map((format) => [format, isDate(value, format)] as const),
          ...(['integer', 'money', 'decimal'] as const).map(
            (kind) => [kind, readNumber(value, kind, {}).value.isNotNull()] as const,
          ),
          ...nullWords.map((word) => [`null ${word}`, text.eq(word)] as const),
        ];
        // Numbered, because the database takes names that differ only in case for one.
        return {
          filled: sum(times.onlyIf(value.isNotNull())).orElse(0),
          values: count(value),
          ...Object.fromEntries(tests.map(([name, passes], index) => [`${index}:${name}`, countWhere(passes)])),
        };
      },
    );
}

export function profileOf(row: Readonly<Record<string, unknown>>): Profile {
  return Object.fromEntries(Object.entries(row).map(([name, found]) => [name.replace(/^\d+:/, ''), Number(found)]));
}

export const fieldName = (position: number): string => `c${position + 1}`;

/**
 * How the rows with one key relate, in a table `fields`. `_rows` is the most that any key has, and each of the `others`
 * counts the keys within which it varies.
 */
export function repeatsQuery(key: readonly number[], others: readonly number[]): AnyRelation {
  const fields: Relation<Row> = table(
    'fields',
    Object.fromEntries([...key, ...others].map((at) => [fieldName(at), 'text' as const])),
  );
  const each = (positions: readonly number[], make: (name: string) => Expr): Row =>
    Object.fromEntries(positions.map((at) => [fieldName(at), make(fieldName(at))]));
  const text = (row: Row, name: string): Expr<'text'> => columnOf(row, name, 'text').trim().nullIf('');
  return fields
    .groupBy(
      (row) => each(key, (name) => text(row, name)),
      (row): Row => ({ _rows: count(), ...each(others, (name) => min(text(row, name)).ne(max(text(row, name)))) }),
    )
    .groupBy(
      () => ({}),
      (row) => ({
        _rows: max(columnOf(row, '_rows', 'integer')),
        ...each(others, (name) => countWhere(columnOf(row, name, 'boolean'))),
      }),
    );
}
