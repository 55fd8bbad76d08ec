// From a file's records, as text, to typed rows. It is SQL, so that no row passes through JavaScript.
import type { IsoDate } from '../dates';
import { mapValues } from '../objects';
import { type Condition, type Expr, literal } from '../sql/expr';
import { anyOf, choose, concat } from '../sql/functions';
import type { Schema } from '../sql/kinds';
import { type Relation, table } from '../sql/relation';
import { columnOf, conform, type Row } from '../sql/row';
import type { CellReading } from './cell';
import type { Column } from './column';
import { readDate, readTimestamp } from './date-cells';
import { type Layout, loadedSchema } from './layout';
import { readFloat, readNumber } from './number-cells';

/** The name under which the reader offers a file's records: one text column for each of the layout's, and these. */
export const RECORDS = 'records';
export const RECORD_FIELDS = {
  _record: 'integer',
  /** Set by the reader for a record that it could not split into the right fields. */
  _fault: 'text',
} as const;

/** What makes the rows of one file differ from those of any other. */
export interface Origin {
  /** A hash of what the load is known by. With the record's number it is the surrogate id. */
  readonly id: string;
  readonly file: string;
  readonly shard: IsoDate;
}

const YES = ['Y', 'YES', 'T', 'TRUE', '1'];
const NO = ['N', 'NO', 'F', 'FALSE', '0'];

function readBoolean(text: Expr<'text'>, { yes = YES, no = NO }: Column): CellReading {
  const among = (words: readonly string[]): Condition => text.upper().isIn(words.map((word) => word.toUpperCase()));
  return {
    value: choose('boolean', [
      [among(yes), true],
      [among(no), false],
    ]),
    problem: literal('text', `not one of ${[...yes, ...no].join(', ')}`),
  };
}

function readCell(text: Expr<'text'>, column: Column, layout: Layout): CellReading | undefined {
  switch (column.kind) {
    case 'integer':
    case 'money':
    case 'decimal':
      return readNumber(text, column.kind, column);
    case 'float':
      return readFloat(text);
    case 'date':
      return readDate(text, column.format ?? layout.dateFormat ?? 'yyyy-MM-dd');
    case 'timestamp':
      return readTimestamp(text);
    case 'boolean':
      return readBoolean(text, column);
    default:
      return undefined;
  }
}

function cleanText(raw: Expr<'text'>, column: Column): Expr<'text'> {
  const trimmed = (column.nulls ?? []).reduce((text, word) => text.nullIf(word), raw.trim().nullIf(''));
  return column.convert ? column.convert(trimmed) : trimmed;
}

interface Fault {
  readonly column: string | null;
  readonly when: Condition;
  readonly reason: Expr<'text'>;
}

const textName = (name: string): string => `_text_${name}`;

function withValues(layout: Layout, origin: Origin): Relation<Row> {
  const schema: Schema = { ...mapValues(layout.columns, () => 'text' as const), ...RECORD_FIELDS };
  const columns = Object.entries(layout.columns);
  return table(RECORDS, schema)
    .select((raw): Row => {
      const texts = columns.map(
        ([name, type]) => [textName(name), cleanText(columnOf(raw, name, 'text'), type)] as const,
      );
      return { ...Object.fromEntries(texts), ...conform(RECORD_FIELDS, raw) };
    })
    .select((row): Row => ({
      ...row,
      ...mapValues(layout.columns, (type, name) => {
        const text = columnOf(row, textName(name), 'text');
        return readCell(text, type, layout)?.value ?? text;
      }),
      // Padded, so that a file's ids sort in the order of its records.
      _surrogate_id: concat(`${origin.id}-`, columnOf(row, '_record', 'integer').asText().padStart(10, '0')),
      _file: literal('text', origin.file),
      _shard: literal('date', origin.shard),
    }));
}

function faultsOf(row: Row, layout: Layout): Fault[] {
  const structural = columnOf(row, '_fault', 'text');
  const cellFaults = Object.entries(layout.columns).flatMap(([name, type]): Fault[] => {
    const text = columnOf(row, textName(name), 'text');
    const isEmpty = columnOf(row, name, type.kind).isNull();
    const reading = readCell(text, type, layout);
    const faults: Fault[] = [];
    if (reading) {
      // CASE, unlike AND, is sure to leave the costly test of an unread text to the few rows that have one.
      const isUnreadable = reading.meansNothing?.orElse(false).not() ?? true;
      const when = choose('boolean', [[isEmpty.and(text.isNotNull()), isUnreadable]], false);
      faults.push({ column: name, when, reason: reading.problem });
    }
    if (type.required) faults.push({ column: name, when: isEmpty, reason: literal('text', 'required, but empty') });
    return faults;
  });
  return [{ column: null, when: structural.isNotNull(), reason: structural }, ...cellFaults];
}

const isFaulty = (row: Row, layout: Layout): Condition => anyOf(...faultsOf(row, layout).map(({ when }) => when));

/** The records that can be read whole. */
export function goodRows(layout: Layout, origin: Origin): Relation<Row> {
  return withValues(layout, origin)
    .where((row) => isFaulty(row, layout).not())
    .select((row) => conform(loadedSchema(layout), row));
}

/** The others, typed as far as they can be, with the `_column` and `_reason` of each one's first fault. */
export function badRows(layout: Layout, origin: Origin): Relation<Row> {
  return withValues(layout, origin)
    .where((row) => isFaulty(row, layout))
    .select((row) => {
      const faults = faultsOf(row, layout);
      const isSplitRight = columnOf(row, '_fault', 'text').isNull();
      // Where fields have slipped, an amount may be another column's, and it must not count towards any total.
      const values = mapValues(conform(loadedSchema(layout), row), (value: Expr) =>
        value.kind === 'money' ? value.onlyIf(isSplitRight) : value,
      );
      return {
        ...values,
        _column: choose(
          'text',
          faults.map(({ when, column }) => [when, column]),
        ),
        _reason: choose(
          'text',
          faults.map(({ when, reason }) => [when, reason]),
        ),
      };
    });
}
