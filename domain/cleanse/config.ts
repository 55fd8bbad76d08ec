import type { BadValuePolicy } from './rules/rule';
import type { Source } from './source';

/** How a customer's files differ from a source's standard layout. */
export interface SourceFormat {
  readonly source: string;
  /** Without one, it holds for every customer who has no entry of their own. */
  readonly customer?: string;
  /** The name that `--format` takes. By default `standard`. */
  readonly format?: string;
  /** The source's column, then the file's name for it. Write `patients.person_id` for one joined file alone. */
  readonly columns?: Readonly<Record<string, string>>;
  /** For a source with several files: `main` or a joined file, then a glob of its names. */
  readonly files?: Readonly<Record<string, string>>;
  readonly dateFormat?: string;
  readonly delimiter?: string;
  readonly decimalMark?: '.' | ',';
  readonly encoding?: string;
  readonly sheet?: string;
  readonly onBadValue?: BadValuePolicy;
}

/** This job's part of `burnish.config.ts`. */
export interface CleanseConfig {
  /** Your own sources. One with a built-in source's name takes its place. */
  readonly sources?: readonly Source[];
  readonly sourceFormats?: readonly SourceFormat[];
}
