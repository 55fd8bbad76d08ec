// What `init` knows of the samples, and what it makes of that.
import type { TargetName } from '../claims/targets';
import type { Layout } from '../layout/layout';
import type { Profile } from './profile';

export interface SurveyedColumn {
  readonly name: string;
  readonly header: string;
  /** Its name in plain words. */
  readonly words: string;
  readonly profile: Profile;
  /** Some of the files lack it. */
  readonly optional: boolean;
}

/** How the rows of one claim relate. */
export interface ClaimRows {
  readonly areSeveral: boolean;
  readonly repeatLineNumbers: boolean;
  /** The columns that differ between them. */
  readonly varying: ReadonlySet<string>;
}

export interface Survey {
  readonly name: string;
  readonly patterns: readonly string[];
  readonly nameDateFormat?: string;
  readonly dialect: Pick<Layout, 'format' | 'delimiter' | 'sheet' | 'header'>;
  /** Of the longest record, where the files are lines without a separator. */
  readonly width?: number;
  readonly rows: number;
  readonly columns: readonly SurveyedColumn[];
  readonly claimRows?: ClaimRows;
}

export type ColumnType = 'text' | 'integer' | 'money' | 'decimal' | 'float' | 'date' | 'timestamp' | 'boolean';

export interface TypedColumn extends SurveyedColumn {
  readonly type: ColumnType;
  readonly format?: string;
  readonly minDigits?: number;
  readonly nulls: readonly string[];
  readonly question?: string;
}

export interface TypedLayout extends Survey {
  readonly columns: readonly TypedColumn[];
}

/** One line of a mapping. */
export interface Field {
  readonly name: string;
  readonly code: string;
  readonly column?: TypedColumn;
  readonly question?: string;
  /** It is written as a comment, since it would give wrong gold as it stands. */
  readonly isOff?: boolean;
}

export interface Proposal {
  readonly target: TargetName;
  readonly layout: TypedLayout;
  /** More than one where a row has numbered columns. */
  readonly slots: readonly (readonly Field[])[];
  readonly question?: string;
  readonly isOff?: boolean;
}

export interface Draft {
  readonly name: string;
  readonly layouts: readonly TypedLayout[];
  readonly proposals: readonly Proposal[];
}
