// From a source's files to one table of text, with a row for everything that must end as cleansed or as an error.
import { LINEAGE } from '../layout/layout';
import { REJECT_FIELDS } from '../layout/rejects';
import { mapValues } from '../objects';
import { count, max, min, over, rowNumber } from '../sql/aggregates';
import { type Expr, literal } from '../sql/expr';
import { choose, compositeKey, concat, joinText } from '../sql/functions';
import type { Schema } from '../sql/kinds';
import { type Relation, table } from '../sql/relation';
import { columnOf, conform, type Fields, type Row } from '../sql/row';
import { fileKindsOf } from './formats';
import { tidied } from './rules/text';
import { type JoinedFile, MAIN, type Rules, rulesOf, type Source } from './source';

export const rowsTable = (kind: string): string => `rows_${kind}`;
export const rejectsTable = (kind: string): string => `rejects_${kind}`;
/** Whether a row has the columns of this kind of file. Only those are judged. */
export const hasColumn = (kind: string): string => `_has_${kind}`;

export const ORIGIN = {
  _kind: 'text',
  _file: 'text',
  _record: 'integer',
  /** Only for a record that could not be split into columns. */
  _raw: 'text',
  _unmatched: 'boolean',
  _errors: 'text',
} as const;

export const textOf = (row: Row, name: string): Expr<'text'> => columnOf(row, name, 'text');
const asTexts = (rules: Rules): Schema => mapValues(rules, () => 'text' as const);

function normalisedSchema(source: Source): Schema {
  const flags = fileKindsOf(source).map(({ name }) => [hasColumn(name), 'boolean'] as const);
  return { ...asTexts(rulesOf(source)), ...ORIGIN, ...Object.fromEntries(flags) };
}

/** A joined file's rows, with their key and how they stand to the others of that key. */
function keyed(name: string, { on, columns }: JoinedFile): Relation<Row> {
  return table(rowsTable(name), { ...asTexts(columns), ...LINEAGE })
    .select((row): Row => ({
      ...row,
      _key: tidied(textOf(row, on)),
      _content: compositeKey(...Object.keys(columns).map((column) => textOf(row, column).trim())),
    }))
    .select((row): Row => {
      const partitionBy = [textOf(row, '_key')];
      const content = textOf(row, '_content');
      return {
        ...row,
        _rank: rowNumber({ partitionBy, orderBy: [textOf(row, '_file'), columnOf(row, '_record', 'integer')] }),
        _disagree: over(min(content), { partitionBy }).ne(over(max(content), { partitionBy })),
      };
    });
}

const isFirst = (row: Row): Expr<'boolean'> => columnOf(row, '_rank', 'integer').eq(1);

function withPartners(rows: Relation<Row>, name: string, join: JoinedFile): Relation<Row> {
  const { on, columns, optional = false } = join;
  return rows.leftJoin(
    keyed(name, join).where(isFirst),
    (row, partner) => tidied(textOf(row, on)).eq(textOf(partner, '_key')),
    (row, partner): Row => {
      const isFound = textOf(partner, '_key').isNotNull();
      const isLost = isFound.not().and(tidied(textOf(row, on)).isNotNull());
      const problem = choose('text', [
        [columnOf(partner, '_disagree', 'boolean'), `${on}: several rows of ${name} have it, and they differ`],
        [literal('boolean', !optional).and(isFound.not()), `${on}: no row of ${name} has it`],
      ]);
      return {
        ...row,
        ...mapValues(columns, (_, column) => textOf(column === on ? row : partner, column)),
        [hasColumn(name)]: isFound,
        _unmatched: columnOf(row, '_unmatched', 'boolean').or(isLost),
        _errors: joinText('; ', textOf(row, '_errors'), problem),
      };
    },
  );
}

/** The rows of a joined file that no row takes. */
function leftOver(main: Relation<Row>, name: string, join: JoinedFile): Relation<Row> {
  const { on } = join;
  const taken = main.groupBy(
    (row) => ({ key: tidied(textOf(row, on)) }),
    () => ({ takers: count() }),
  );
  return keyed(name, join)
    .leftJoin(
      taken,
      (row, { key }) => textOf(row, '_key').eq(key),
      (row, { takers }): Row => ({
        ...row,
        _kind: literal('text', name),
        [hasColumn(name)]: literal('boolean', true),
        _unmatched: takers.isNull(),
        _errors: choose('text', [
          [takers.isNull(), `${on}: no row of the main file has it`],
          [isFirst(row).not(), `${on}: an earlier row of ${name} has it`],
        ]),
      }),
    )
    .where((row) => textOf(row, '_errors').isNotNull());
}

export function normalised(source: Source): Relation<Row> {
  const schema = normalisedSchema(source);
  const shaped = (row: Fields): Row => conform(schema, row);
  const joins = Object.entries(source.joins ?? {});
  const main = table(rowsTable(MAIN), { ...asTexts(source.columns), ...LINEAGE }).select((row) =>
    shaped({ ...row, _kind: MAIN, [hasColumn(MAIN)]: true, _unmatched: false }),
  );
  const broken = fileKindsOf(source).map(({ name }) =>
    table(rejectsTable(name), { ...LINEAGE, ...REJECT_FIELDS }).select(({ _file, _record, _raw, _column, _reason }) =>
      shaped({ _kind: name, _file, _record, _raw, _errors: concat(_column.orElse('record'), ': ', _reason) }),
    ),
  );
  return joins
    .reduce((rows, [name, join]) => withPartners(rows, name, join), main)
    .unionAll(...joins.map(([name, join]) => leftOver(main, name, join).select(shaped)), ...broken);
}
