// Applies a source's rules. Every row is kept, with its text as sent, its values, and all that is wrong with it.
import { InputError } from '../errors';
import type { Keep } from '../layout/cell';
import type { DecimalMark } from '../layout/decimal-mark';
import { mapValues, pick } from '../objects';
import { rowNumber } from '../sql/aggregates';
import { type Condition, type Expr, literal } from '../sql/expr';
import { allOf, anyOf, choose, compositeKey, concat, hash, joinText } from '../sql/functions';
import type { Kind } from '../sql/kinds';
import { type Relation, table } from '../sql/relation';
import { columnOf, conform, type Row, type RowOf } from '../sql/row';
import { unknownName } from '../suggest';
import { ACTIVITY_FIELDS } from './activity';
import { dateFormatOf, fileKindsOf } from './formats';
import { hasColumn, ORIGIN, textOf } from './normalise';
import type { Rule } from './rules/rule';
import { isOneOf, tidied } from './rules/text';
import { MAIN, rulesOf, type Source } from './source';
import { valueAsText } from './value-text';

const STEP = '_step';
const stepName = (name: string, depth: number): string => `${STEP}${depth}_${name}`;
const valueName = (name: string): string => `_value_${name}`;
export const problemName = (name: string): string => `_problem_${name}`;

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

/** A column of whichever relation the expression is used on. */
const reference = <K extends Kind>(name: string, kind: K): Expr<K> =>
  columnOf(table('', { [name]: kind }).row, name, kind);

/** The steps that read every cell, as layers of columns, each of which uses those before it. */
function readingLayers(source: Source, decimalMark: DecimalMark): Row[] {
  const rules = rulesOf(source);
  const kinds = fileKindsOf(source);
  const layers: Record<string, Expr>[] = [];
  // Every column's second step is its text, so a ZIP code's later steps can see the state's.
  const state = Object.hasOwn(rules, 'state') ? reference(stepName('state', 1), 'text') : literal('text', null);

  for (const [name, rule] of Object.entries(rules)) {
    let depth = 0;
    const keepAs = <K extends Kind>(column: string, step: Expr<K>): Expr<K> => {
      (layers[depth++] ??= {})[column] = step;
      return reference(column, step.kind);
    };
    const keep: Keep = (step) => keepAs(stepName(name, depth), step);
    const tidy = keep(tidied(reference(name, 'text')));
    const text = keep(tidy.onlyIf(isOneOf(tidy, rule.nulls ?? []).not()));
    const reading = rule.read(text, { dateFormat: dateFormatOf(source), decimalMark, state, keep });
    const value = keepAs(valueName(name), reading.value);

    const files = kinds.filter(({ columns }) => Object.hasOwn(columns, name));
    const isJudged = anyOf(...files.map((file) => reference(hasColumn(file.name), 'boolean').orElse(false)));
    const whenEmpty = rule.required ? 'required, but empty' : null;
    const problem = choose(
      'text',
      [
        [value.isNotNull().or(isJudged.not()), null],
        [text.isNull(), whenEmpty],
        [reading.meansNothing ?? literal('boolean', false), whenEmpty],
      ],
      reading.problem,
    );
    keepAs(problemName(name), problem);
  }
  return layers;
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

export function cleansed(
  source: Source,
  customer: string,
  decimalMark: DecimalMark,
  rows: Relation<Row>,
): Relation<Row> {
  return readingLayers(source, decimalMark)
    .reduce((read, layer) => read.select((row): Row => ({ ...row, ...layer })), rows)
    .select((row): Row => ({
      ...Object.fromEntries(Object.entries(row).filter(([name]) => !name.startsWith(STEP))),
      _errors: errorsOf(source, row),
      _id: idOf(source, customer, row),
    }))
    .select((row): Row => ({ ...row, _errors: withRepeatsFailed(source, row) }));
}
