import { groupBy } from '../objects';
import type { Draft, TypedColumn, TypedLayout } from './draft';
import { kindOf } from './fields';
import { countOf } from './profile';
import { asking, fileOf, indent, listOf, quoted } from './source-text';

const KEY_TYPES: Readonly<Record<string, string>> = {
  'member key': 'memberId',
  'provider key': 'providerId',
  'claim key': 'claimId',
};

/** The columns that a mapping takes for an id, and the type of each. */
export function keyTypesOf({ proposals }: Draft, layout: TypedLayout): Map<string, string> {
  const own = proposals.filter((proposal) => proposal.layout === layout);
  return new Map(
    own.flatMap(({ target, slots }) =>
      slots.flat().flatMap(({ name, column }): [string, string][] => {
        const type = KEY_TYPES[kindOf(target, name) ?? ''];
        return type && column ? [[column.name, type]] : [];
      }),
    ),
  );
}

export function dateFormatOf({ columns }: TypedLayout): string {
  const groups = [
    ...groupBy(
      columns.flatMap(({ format }) => format ?? []),
      String,
    ).values(),
  ];
  return groups.sort((left, right) => right.length - left.length)[0]?.[0] ?? 'yyyy-MM-dd';
}

function columnLines(
  column: TypedColumn,
  layout: TypedLayout,
  dateFormat: string,
  keyType: string | undefined,
): string[] {
  const { name, header, type, format, minDigits, nulls, optional, question, profile } = column;
  const isAlwaysThere = layout.rows > 0 && countOf(profile, 'filled') === layout.rows;
  const options = [
    layout.dialect.header !== false && header !== name && `header: ${quoted(header)}`,
    layout.width !== undefined && `at: [1, ${layout.width}]`,
    (keyType === 'claimId' || keyType === 'memberId') && isAlwaysThere && 'required: true',
    optional && 'optional: true',
    format !== undefined && (format !== dateFormat || question) && `format: ${quoted(format)}`,
    minDigits !== undefined && `minDigits: ${minDigits}`,
    nulls.length > 0 && `nulls: ${listOf(nulls)}`,
  ].filter(Boolean);
  const given = options.length > 0 ? `{ ${options.join(', ')} }` : '';
  return [...asking(question), `${name}: column.${keyType ?? type}(${given}),`];
}

function layoutLines(draft: Draft, layout: TypedLayout): string[] {
  const { name, patterns, nameDateFormat = '', dialect, width, columns } = layout;
  const keyTypes = keyTypesOf(draft, layout);
  const dateFormat = dateFormatOf(layout);
  const targets = draft.proposals.filter((proposal) => proposal.layout === layout).map(({ target }) => target);
  const isRoster = targets.some((target) => ['member', 'eligibility', 'attribution', 'provider'].includes(target));
  const body = [
    ...asking(/^(MM|dd|yyMM)/.test(nameDateFormat) && `Is the date in the files' names ${nameDateFormat}?`),
    `pattern: ${patterns.length === 1 ? quoted(patterns.join('')) : listOf(patterns)},`,
    ...(dialect.format === 'fixed-width' ? [`format: ${quoted(dialect.format)},`] : []),
    ...(dialect.delimiter && dialect.delimiter !== ',' ? [`delimiter: ${quoted(dialect.delimiter)},`] : []),
    ...(dialect.sheet === undefined
      ? []
      : [...asking('Is the largest sheet the right one?'), `sheet: ${quoted(dialect.sheet)},`]),
    ...(dialect.header === false && width === undefined
      ? [...asking('The first record does not look like a header. What are the columns called?'), 'header: false,']
      : []),
    ...(dateFormat === 'yyyy-MM-dd' ? [] : [`dateFormat: ${quoted(dateFormat)},`]),
    ...asking(isRoster && "Is each delivery the whole roster? Then add delivery: 'replace'."),
    ...asking(
      width !== undefined &&
        "The records have no separator. Where are their columns? Give each its `at` from the partner's specification.",
    ),
    'columns: {',
    ...indent(columns.flatMap((column) => columnLines(column, layout, dateFormat, keyTypes.get(column.name)))),
    '},',
  ];
  return [`${name}: defineLayout({`, ...indent(body), '}),'];
}

export function layoutsSource(draft: Draft): string {
  return fileOf([
    "import { column, defineLayout } from 'burnish';",
    '',
    'export const layouts = {',
    ...indent(draft.layouts.flatMap((layout) => layoutLines(draft, layout))),
    '};',
  ]);
}
