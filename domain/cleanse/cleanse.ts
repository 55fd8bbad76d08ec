// Applies a source's rules. Every row is kept, with its text as sent, its values, and all that is wrong with it.
import { InputError } from '../errors';
import { mapValues, ownValue, pick } from '../objects';
import { rowNumber } from '../sql/aggregates';
import { type Condition, type Expr, literal } from '../sql/expr';
import { allOf, anyOf, choose, compositeKey, concat, hash, joinText } from '../sql/functions';
import type { Relation } from '../sql/relation';
import { columnOf, conform, type Row, type RowOf } from '../sql/row';
import { unknownName } from '../suggest';
import { ACTIVITY_FIELDS } from './activity';
import { dateFormatOf, fileKindsOf } from './formats';
import { hasColumn, ORIGIN, textOf } from './normalise';
import type { Rule, RuleContext } from './rules/rule';
import { tidied } from './rules/text';
import { MAIN, rulesOf, type Source } from './source';
import { valueAsText } from './value-text';

const textName = (name: string): string => `_text_${name}`;
const valueName = (name: string): string => `_value_${name}`;
export const problemName = (name: string): string => `_problem_${name}`;

function perColumn(source: Source, nameOf: (name: string) => string, make: (rule: Rule, name: string) => Expr): Row {
  return Object.fromEntries(Object.entries(rulesOf(source)).map(([name, rule]) => [nameOf(name), make(rule, name)]));
}

/** A cleansed row's values, under the source's own names. */
export const valuesOf = (source: Source, row: Row): Row =>
  mapValues(rulesOf(source), ({ kind }, name) => columnOf(row, valueName(name), kind));

export function activityOf(source: Source, values: Row): RowOf<typeof ACTIVITY_FIELDS> {
  const mapped = source.activity?.(values) ?? {};
  const fields = Object.keys(ACTIVITY_FIELDS);
  const unknown = Object.keys(mapped).find((name) => !fields.includes(name));
  if (unknown) throw new InputError(`In the source ${source.name}: ${unknownName('activity field', unknown, fields)}`);
  if (!(mapped.activity_date ?? values.activity_date)) {
    throw new InputError(`The source ${source.name} needs an activity_date: a column of that name, or in "activity".`);
  }
  return conform(ACTIVITY_FIELDS, { ...values, ...mapped });
}

export const failsRow = (source: Source, { required, onBadValue = source.onBadValue }: Rule): boolean =>
  required === true || onBadValue === 'fail';

function withoutNulls(text: Expr<'text'>, { nulls = [] }: Rule): Expr<'text'> {
  return text.onlyIf(
    text
      .upper()
      .isIn(nulls.map((word) => word.toUpperCase()))
      .not(),
  );
}

function contextOf(source: Source, row: Row): RuleContext {
  const hasState = ownValue(row, textName('state')) !== undefined;
  return { dateFormat: dateFormatOf(source), state: hasState ? textOf(row, textName('state')) : literal('text', null) };
}

function problemOf(source: Source, row: Row, rule: Rule, name: string): Expr<'text'> {
  const text = textOf(row, textName(name));
  const { problem, meansNothing } = rule.read(text, contextOf(source, row));
  const files = fileKindsOf(source).filter(({ columns }) => Object.hasOwn(columns, name));
  const isJudged = anyOf(...files.map((file) => columnOf(row, hasColumn(file.name), 'boolean').orElse(false)));
  const whenEmpty = rule.required ? 'required, but empty' : null;
  return choose(
    'text',
    [
      [columnOf(row, valueName(name), rule.kind).isNotNull().or(isJudged.not()), null],
      [text.isNull(), whenEmpty],
      [meansNothing ?? literal('boolean', false), whenEmpty],
    ],
    problem,
  );
}

function errorsOf(source: Source, row: Row): Expr<'text'> {
  const values = valuesOf(source, row);
  const { birth_date, death_date, activity_date, operation } = activityOf(source, values);
  // A delete needs only its key. It often repeats the very mistake that it takes back.
  const isKept = operation.sameAs('delete').not();
  const cells = Object.entries(rulesOf(source))
    .filter(([, rule]) => failsRow(source, rule))
    .map(([name]) => {
      const reason = concat(`${name}: `, textOf(row, problemName(name)));
      return (source.key?.includes(name) ?? true) ? reason : reason.onlyIf(isKept);
    });
  const conditions: Record<string, Condition> = {
    'death_date: before birth_date': death_date.lt(birth_date),
    "birth_date: after the activity's date": birth_date.gt(activity_date).and(activity_date.sameAs(death_date).not()),
    'operation: not add, change or delete': operation.isIn(['add', 'change', 'delete']).not(),
    ...source.failWhen?.(values),
  };
  const isWhole = columnOf(row, hasColumn(MAIN), 'boolean').and(isKept);
  const whole = Object.entries(conditions).map(([reason, fails]) => literal('text', reason).onlyIf(isWhole.and(fails)));
  const isUndated = activity_date.isNull().and(isKept);
  return joinText('; ', textOf(row, '_errors'), ...cells, ...whole).orElse(
    literal('text', 'the activity has no date').onlyIf(isUndated),
  );
}

/** Neither the batch nor the format is part of the id, so an activity that is sent again is known as the same one. */
function idOf(source: Source, customer: string, row: Row): Expr<'text'> {
  const values = valuesOf(source, row);
  const key = Object.values(source.key ? pick(values, source.key) : values).map(valueAsText);
  return hash(compositeKey(literal('text', customer), literal('text', source.name), ...key));
}

function withRepeatsFailed(source: Source, row: Row): Expr<'text'> {
  const { _errors, _file, _record } = conform(ORIGIN, row);
  const rank = rowNumber({ partitionBy: [textOf(row, '_id'), _errors.isNull()], orderBy: [_file, _record] });
  const reason = source.key ? `${source.key.join(', ')}: the same as in an earlier row` : 'repeats an earlier row';
  // A record may be revised several times in one batch.
  const isRepeat = allOf(rank.gt(1), activityOf(source, valuesOf(source, row)).operation.isNull());
  return _errors.orElse(literal('text', reason).onlyIf(isRepeat));
}

export function cleansed(source: Source, customer: string, rows: Relation<Row>): Relation<Row> {
  return rows
    .select((row): Row => ({ ...row, ...perColumn(source, textName, (_, name) => tidied(textOf(row, name))) }))
    .select((row): Row => ({
      ...row,
      ...perColumn(source, textName, (rule, name) => withoutNulls(textOf(row, textName(name)), rule)),
    }))
    .select((row): Row => ({
      ...row,
      ...perColumn(
        source,
        valueName,
        (rule, name) => rule.read(textOf(row, textName(name)), contextOf(source, row)).value,
      ),
    }))
    .select((row): Row => ({
      ...row,
      ...perColumn(source, problemName, (rule, name) => problemOf(source, row, rule, name)),
    }))
    .select((row): Row => ({
      ...Object.fromEntries(Object.entries(row).filter(([name]) => !name.startsWith(textName('')))),
      _errors: errorsOf(source, row),
      _id: idOf(source, customer, row),
    }))
    .select((row): Row => ({ ...row, _errors: withRepeatsFailed(source, row) }));
}
