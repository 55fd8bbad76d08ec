// From a file's records, as text, to typed rows. It is SQL, so that no row passes through JavaScript.
import type { IsoDate } from '../dates';
import { mapValues } from '../objects';
import { type Condition, type Expr, literal } from '../sql/expr';
import { anyOf, choose, concat, rawSql } from '../sql/functions';
import type { Kind } from '../sql/kinds';
import { type Relation, table } from '../sql/relation';
import { columnOf, conform, type Row } from '../sql/row';
import { readBoolean } from './boolean-cells';
import type { CellReading, Keep } from './cell';
import type { Column } from './column';
import { readDate, readTimestamp } from './date-cells';
import type { DecimalMark } from './decimal-mark';
import { type Layout, loadedSchema } from './layout';
import { readFloat, readNumber } from './number-cells';
import { readText } from './text-cells';

/** The name under which the reader offers a file's records: one text column for each of the layout's, and these. */
const RECORDS = 'records';
const RECORD_FIELDS = {
  _record: 'integer',
  /** Set by the reader for a record that it could not split into the right fields. */
  _fault: 'text',
  _raw: 'text',
} as const;

/** What makes the rows of one file differ from those of any other. */
export interface Origin {
  /** A hash of what the load is known by. With the record's number it is the surrogate id. */
  readonly id: string;
  readonly file: string;
  readonly shard: IsoDate;
}

/** How one file writes its cells. */
export interface Spelling {
  readonly decimalMark: DecimalMark;
  /** The columns that are all ASCII, unpadded and without a plus sign. They need no cleaning and no test for exponents. */
  readonly tidy: ReadonlySet<string>;
}

/** Without padding, and with one spelling for a space and for an accented letter, so that equal texts compare equal. */
function tidied(raw: Expr<'text'>): Expr<'text'> {
  return rawSql('text')`nfc_normalize(${raw.replace('\u00a0', ' ').trim(' \t\0')})`;
}

function readCell(
  text: Expr<'text'>,
  name: string,
  column: Column,
  { layout, spelling }: Typing,
  keep: Keep,
): CellReading | undefined {
  switch (column.kind) {
    case 'integer':
    case 'money':
    case 'decimal':
      return readNumber(text, column.kind, { ...column, decimalMark: spelling.decimalMark }, keep);
    case 'float':
      return readFloat(text, spelling.decimalMark, keep);
    case 'date':
      return readDate(text, column.format ?? layout.dateFormat ?? 'yyyy-MM-dd', layout.dateOrder, keep);
    case 'timestamp':
      return readTimestamp(text);
    case 'boolean':
      return readBoolean(text, column);
    default:
      return readText(text, column, !spelling.tidy.has(name));
  }
}

function cleanText(name: string, column: Column, { layout, spelling }: Typing, keep: Keep): Expr<'text'> {
  const raw = reference(name, 'text');
  const trimmed = column.verbatim || spelling.tidy.has(name) ? raw : keep(keep(tidied(raw)).nullIf(''));
  const nulls = [...(layout.nulls ?? []), ...(column.nulls ?? [])];
  const text = nulls.length > 0 ? keep(trimmed.onlyIf(trimmed.isIn(nulls).not())) : trimmed;
  return column.convert ? keep(column.convert(text)) : text;
}

export interface Typing {
  readonly layout: Layout;
  readonly origin: Origin;
  readonly spelling: Spelling;
}

interface Fault {
  readonly column: string | null;
  readonly when: Condition;
  readonly reason: Expr<'text'>;
}

/** A column of whichever relation the expression is used on. */
const reference = <K extends Kind>(name: string, kind: K): Expr<K> =>
  columnOf(table(RECORDS, { [name]: kind }).row, name, kind);

/** The records with every step of every cell's reading, and the expressions that pick values and faults from them. */
function typed(typing: Typing): { records: Relation<Row>; values: Row; faults: Fault[] } {
  const { layout, origin } = typing;
  const layers: Record<string, Expr>[] = [];
  const structural = reference('_fault', 'text');
  const faults: Fault[] = [{ column: null, when: structural.isNotNull(), reason: structural }];
  const cells = mapValues(layout.columns, (column, name): Expr => {
    let depth = 0;
    const keep: Keep = (step) => {
      const stepName = `_${depth}_${name}`;
      (layers[depth++] ??= {})[stepName] = step;
      return reference(stepName, step.kind);
    };
    const text = cleanText(name, column, typing, keep);
    const reading = readCell(text, name, column, typing, keep);
    const value = reading ? keep(reading.value) : text;
    if (reading) {
      const isUnread = value.isNull().and(text.isNotNull());
      // CASE, unlike AND, is sure to leave the costly test of an unread text to the few rows that have one.
      const isFault = reading.meansNothing?.orElse(false).not();
      const when = isFault ? choose('boolean', [[isUnread, isFault]], false) : isUnread;
      faults.push({ column: name, when, reason: reading.problem });
    }
    if (column.required)
      faults.push({ column: name, when: value.isNull(), reason: literal('text', 'required, but empty') });
    return value;
  });

  const source: Relation<Row> = table(RECORDS, {
    ...mapValues(layout.columns, () => 'text' as const),
    ...RECORD_FIELDS,
  });
  const records = layers.reduce((rows, layer) => rows.select((row): Row => ({ ...row, ...layer })), source);
  const record = reference('_record', 'integer');
  // Padded, so that a file's ids sort in the order of its records. Adding and cutting is quicker than padding.
  const padded = record.plus(10_000_000_000).asText().substring(2);
  const values = conform(loadedSchema(layout), {
    ...cells,
    _surrogate_id: concat(`${origin.id}-`, padded),
    _file: origin.file,
    _record: record,
    _shard: origin.shard,
    _raw: reference('_raw', 'text'),
  });
  return { records, values, faults };
}

/** DuckDB would move the filter below the steps and work out each again for every use. It moves none past `random`. */
function whereFaulty(records: Relation<Row>, faults: readonly Fault[], isFaulty: boolean): Relation<Row> {
  const hasFault = anyOf(...faults.map(({ when }) => when));
  return records
    .select((row) => ({ ...row, _is_faulty: hasFault.onlyIf(rawSql('boolean')`random() >= 0`) }))
    .where((row) => row._is_faulty.eq(isFaulty));
}

/** The records that can be read whole. */
export function goodRows(typing: Typing): Relation<Row> {
  const { records, values, faults } = typed(typing);
  return whereFaulty(records, faults, false).select(() => values);
}

/** The others, typed as far as they can be, with the `_column` and `_reason` of each one's first fault. */
export function badRows(typing: Typing): Relation<Row> {
  const { records, values, faults } = typed(typing);
  const isSplitRight = reference('_fault', 'text').isNull();
  return whereFaulty(records, faults, true).select(() => ({
    // Where fields have slipped, an amount may be another column's, and it must not count towards any total.
    ...mapValues(values, (value: Expr) => (value.kind === 'money' ? value.onlyIf(isSplitRight) : value)),
    _column: choose(
      'text',
      faults.map(({ when, column }) => [when, column]),
    ),
    _reason: choose(
      'text',
      faults.map(({ when, reason }) => [when, reason]),
    ),
    _raw: reference('_raw', 'text'),
  }));
}
