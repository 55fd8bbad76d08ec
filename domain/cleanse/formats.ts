// A source as one customer sends it, and the layouts that the shared reader gets for it.
import { z } from 'zod';
import { findNamed } from '../config';
import { InputError } from '../errors';
import { column } from '../layout/column';
import { checkLayout, type Layout } from '../layout/layout';
import { mapValues, ownValue, pick } from '../objects';
import { describeIssues } from '../pipeline/input';
import { unknownName } from '../suggest';
import type { CleanseConfig, SourceFormat } from './config';
import { inOneSpelling } from './rules/text';
import { activityTypeOf, MAIN, type Rules, rulesOf, type Source } from './source';
import { BUILT_IN_SOURCES } from './sources';

export const STANDARD_FORMAT = 'standard';

const formatSchema = z.strictObject({
  source: z.string(),
  customer: z.string().optional(),
  format: z.string().optional(),
  columns: z.record(z.string(), z.string().min(1)).optional(),
  files: z.record(z.string(), z.string().min(1)).optional(),
  dateFormat: z.string().optional(),
  delimiter: z.string().min(1).optional(),
  decimalMark: z.enum(['.', ',']).optional(),
  encoding: z.string().optional(),
  sheet: z.string().optional(),
  onBadValue: z.enum(['blank', 'fail']).optional(),
});

export function allSources({ sources = [] }: CleanseConfig): Source[] {
  return [...sources, ...BUILT_IN_SOURCES.filter(({ name }) => !sources.some((own) => own.name === name))];
}

export function findSource(name: string, config: CleanseConfig): Source {
  const source = findNamed('source', name, allSources(config));
  const type = activityTypeOf(source);
  const rival = allSources(config).find((other) => other.name !== name && activityTypeOf(other) === type);
  if (rival) {
    throw new InputError(`The sources ${name} and ${rival.name} both have the activity type ${type}. Rename one.`);
  }
  return source;
}

export function findFormat(
  config: CleanseConfig,
  wanted: { readonly source: string; readonly customer: string; readonly format: string },
): SourceFormat | undefined {
  const parsed = z.array(formatSchema).safeParse(config.sourceFormats ?? []);
  if (!parsed.success) throw new InputError(`In the configuration, sourceFormats.${describeIssues(parsed.error)}`);
  parsed.data.forEach(({ source }) => findSource(source, config));
  const named = parsed.data.filter(
    ({ source, format = STANDARD_FORMAT }) => source === wanted.source && format === wanted.format,
  );
  return named.find(({ customer }) => customer === wanted.customer) ?? named.find(({ customer }) => !customer);
}

export function inFormat(source: Source, format: SourceFormat | undefined): Source {
  if (!format) return source;
  const { columns = {}, files = {} } = format;
  const refuseUnknown = (what: string, given: object, known: readonly string[]): void => {
    const unknown = Object.keys(given).find((name) => !known.includes(name));
    if (unknown) throw new InputError(`In the sourceFormats of ${source.name}: ${unknownName(what, unknown, known)}`);
  };
  const kinds = fileKindsOf(source);
  const qualified = kinds.flatMap((kind) => Object.keys(kind.columns).map((name) => `${kind.name}.${name}`));
  refuseUnknown('column', columns, [...Object.keys(rulesOf(source)), ...qualified]);
  refuseUnknown(
    'file',
    files,
    kinds.map(({ name }) => name),
  );

  const renamed = (file: string, rules: Rules): Rules =>
    mapValues(rules, (rule, name) => ({
      ...rule,
      header: ownValue(columns, `${file}.${name}`) ?? ownValue(columns, name) ?? rule.header,
    }));
  return {
    ...source,
    columns: renamed(MAIN, source.columns),
    pattern: ownValue(files, MAIN) ?? source.pattern,
    joins: mapValues(source.joins ?? {}, (join, name) => ({
      ...join,
      pattern: ownValue(files, name) ?? join.pattern,
      columns: renamed(name, join.columns),
    })),
    dateFormat: format.dateFormat ?? source.dateFormat,
    delimiter: format.delimiter ?? source.delimiter,
    decimalMark: format.decimalMark ?? source.decimalMark,
    encoding: format.encoding ?? source.encoding,
    sheet: format.sheet ?? source.sheet,
    onBadValue: format.onBadValue ?? source.onBadValue,
  };
}

export const dateFormatOf = (source: Source): string => source.dateFormat ?? 'MM/dd/yyyy';

export interface FileKind {
  readonly name: string;
  readonly columns: Rules;
  readonly optional: boolean;
  readonly layout: Layout;
}

/** Every column is read as text and none is required, so that the rules see a row whole and can list all its faults. */
export function fileKindsOf(source: Source): FileKind[] {
  const main = { pattern: source.pattern ?? '*', columns: source.columns, on: undefined, optional: false };
  return Object.entries({ [MAIN]: main, ...source.joins }).map(([name, { pattern, columns, on, optional = false }]) => {
    const layout: Layout = {
      pattern,
      format: source.fixedWidth ? 'fixed-width' : 'delimited',
      ...pick(source, ['delimiter', 'encoding', 'sheet']),
      dateFormat: dateFormatOf(source),
      columns: mapValues(columns, ({ header, at, required }, columnName) =>
        column.text({
          header,
          at,
          verbatim: true,
          convert: inOneSpelling,
          optional: !source.fixedWidth && !required && columnName !== on,
        }),
      ),
    };
    checkLayout(`of ${source.name}`, layout);
    return { name, columns, optional, layout };
  });
}
