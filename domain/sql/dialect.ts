import type { ScalarType } from './kinds';

/** The functions that the engines spell differently. Each has one meaning, and every dialect is bent to it. */
export type FunctionName =
  | 'addDays'
  | 'addMonths'
  | 'antiJoin'
  | 'daysBetween'
  | 'distinctAtLeast'
  | 'endOfMonth'
  | 'firstBy'
  | 'formatDate'
  | 'hash'
  | 'integerDivide'
  | 'integers'
  | 'jsonText'
  | 'listOf'
  | 'matches'
  | 'modulo'
  | 'monthsBetween'
  | 'numberedCopies'
  | 'parseDate'
  | 'parseTimestamp'
  | 'regexpExtract'
  | 'regexpReplace'
  | 'roundToCents'
  | 'semiJoin'
  | 'startOfMonth'
  | 'struct'
  | 'structField'
  | 'toPlaces'
  | 'tryCast'
  | 'tryTimestamp'
  | 'upper';

/** All that differs between the engines' SQL. */
export interface Dialect {
  readonly name: 'duckdb' | 'bigquery';
  readonly types: Readonly<Record<ScalarType, string>>;
  /** `$1` stands for the first argument, and `$*` for all of them. */
  readonly functions: Readonly<Record<FunctionName, string>>;
  readonly quoteIdentifier: (name: string) => string;
  readonly quoteText: (text: string) => string;
}
