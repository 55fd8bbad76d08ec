// The records of a delimited or fixed-width file, a dump, or a sheet that was written out as CSV.
import { InputError } from '../../domain/errors';
import { codeWarning } from '../../domain/layout/code-warnings';
import { decimalMarkOf } from '../../domain/layout/decimal-mark';
import { isExactNumber, type Layout } from '../../domain/layout/layout';
import type { Spelling } from '../../domain/layout/typing';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import { type Frame, frameOf } from './frame';
import { nativeDelimiter } from './line-check';
import { fieldNames, NumberedCopy } from './numbered-copy';
import { type FileToOpen, namedColumns, type ReaderContext, type Records } from './records';
import type { TextFile } from './text';
import { type Tally, type Walk, walk } from './walk';

const { quoteText } = duckdbDialect;

/** A short record is fine, unless it ends within a number whose last digits belong at the end of their field. */
function cutNumbers(layout: Layout): [string, string][] {
  return Object.entries(layout.columns).flatMap(([name, { kind, at: [start, length] = [1, 1], ...options }]) => {
    if (!isExactNumber(kind) || length < 2) return [];
    const shape = options.impliedDecimals || options.overpunch ? '\\S' : '^( +\\S|- |-?0\\d)';
    const endsWithin = `length(f0) BETWEEN ${start} AND ${start + length - 2}`;
    const test = `CASE WHEN ${endsWithin} THEN regexp_matches(substr(f0, ${start}), '${shape}') END`;
    return [[test, `the record ends in the middle of ${name}`]];
  });
}

/** The layout's columns, out of a source that has the fields `f0`, `f1` and so on. */
function asRecords(source: string, layout: Layout, { dialect, positions, names }: Frame): string {
  const isFixed = layout.format === 'fixed-width';
  const cells = isFixed
    ? Object.values(layout.columns).map(
        ({ at: [start, length] = [1, 1] }) => `nullif(substr(f0, ${start}, ${length}), '')`,
      )
    : positions.map((position) => (position === undefined ? undefined : `f${position}`));
  // A spreadsheet pads every row, and the header, to the width of one that has too many fields.
  const faults = isFixed
    ? cutNumbers(layout)
    : fieldNames(dialect.fieldCount)
        .slice(names.length)
        .map((field) => [`trim(${field}) <> ''`, `more than ${names.length} fields`] as const);
  const cases = faults.map(([test, reason]) => `CASE WHEN ${test} THEN ${quoteText(reason)} END`);
  const fault = `coalesce(${['_fault', ...cases].join(', ')})`;
  return `(SELECT ${namedColumns(layout, cells)}, _record, ${fault} AS _fault, _raw FROM ${source})`;
}

function spellingOf(layout: Layout, { dialect, positions, sample }: Frame, { untidy }: Tally): Spelling {
  if (layout.format === 'fixed-width') return { decimalMark: layout.decimalMark ?? '.', tidy: new Set() };
  const columns = Object.entries(layout.columns).map(([name, { kind }], index) => ({
    name,
    kind,
    at: positions[index] ?? -1,
  }));
  const numbers = columns.filter(({ kind }) => isExactNumber(kind) || kind === 'float');
  const cells = sample
    .filter(({ fields }) => fields.length === dialect.fieldCount)
    .flatMap(({ fields }) => numbers.map(({ at }) => fields[at] ?? ''));
  // A spreadsheet writes semicolons where its decimal mark is a comma.
  const isForeign = dialect.delimiter === ';' && layout.delimiter !== ';';
  return {
    decimalMark: layout.decimalMark ?? decimalMarkOf(cells, isForeign ? 'unclear' : '.'),
    tidy: new Set(columns.filter(({ at }) => !untidy[at]).map(({ name }) => name)),
  };
}

function codeWarnings({ name, layout }: FileToOpen, { dialect, positions, sample }: Frame): string[] {
  const whole = sample.filter(({ fields }) => fields.length === dialect.fieldCount);
  return Object.entries(layout.columns).flatMap(([columnName, column], index) => {
    const [start, length] = column.at ?? [1, 0];
    const cells = whole.map(({ text, fields }) =>
      layout.format === 'fixed-width'
        ? text.slice(start - 1, start - 1 + length)
        : (fields[positions[index] ?? -1] ?? ''),
    );
    const warning = codeWarning(columnName, column, cells);
    return warning ? [`${name}: ${warning}`] : [];
  });
}

export async function delimitedRecords(
  file: FileToOpen,
  text: TextFile,
  { scratch, signal }: ReaderContext,
  isRagged = false,
): Promise<Records & { readonly frame: Frame }> {
  const { name, layout } = file;
  const frame = await frameOf(text, file);
  const { fieldCount } = frame.dialect;
  const delimiter = nativeDelimiter(frame.dialect) ?? ',';

  // DuckDB can number a file's records only on one thread, and loses count at a broken one. So it gets a copy.
  const copied = async (options: Pick<Walk, 'withRaw' | 'wanted'>): Promise<{ tally: Tally; source: string }> => {
    const copy = await NumberedCopy.create(scratch.path('csv'), delimiter, fieldCount);
    const tally = await walk({ path: text.path, name, frame, isRagged, copy, ...options }, signal);
    return { tally, source: copy.source };
  };

  const { tally, source } = await copied({ withRaw: layout.keepRaw });
  if (tally.lines + frame.outerLines !== text.lines) {
    throw new InputError(`${name} has ${text.lines} lines, but ${tally.lines + frame.outerLines} are accounted for.`);
  }
  return {
    format: layout.format === 'fixed-width' || layout.format === 'postgres-copy' ? layout.format : 'delimited',
    frame,
    source: asRecords(source, layout, frame),
    only: async (wanted) => asRecords((await copied({ withRaw: true, wanted })).source, layout, frame),
    count: tally.records,
    skipped: tally.skipped + frame.skipped,
    spelling: spellingOf(layout, frame, tally),
    longestRecord: tally.longest,
    controls: frame.controls,
    warnings: [...text.warnings, ...frame.warnings, ...codeWarnings(file, frame)],
  };
}
