// Fills a target's fields from a layout's columns.
import { type TargetName, TARGETS } from '../claims/targets';
import { ownValue } from '../objects';
import type { Kind, Schema } from '../sql/kinds';
import type { ColumnType, Field, TypedColumn } from './draft';
import { matchesOf, type Rule, type Rules } from './field-names';
import { countOf, shareOf } from './profile';

export function kindOf(target: TargetName, field: string): Kind | undefined {
  const schema: Schema = TARGETS[target];
  return ownValue(schema, field);
}

const TAKES: Readonly<Record<string, readonly ColumnType[]>> = {
  date: ['date', 'timestamp'],
  money: ['money', 'decimal'],
  decimal: ['decimal', 'integer'],
  integer: ['integer'],
  boolean: ['boolean'],
};

/** A column of the wrong type is still shown, if it is one whose type was left as a question. */
function candidates(kind: Kind, columns: readonly TypedColumn[]): TypedColumn[] {
  const types = TAKES[kind] ?? ['text'];
  const saysKind = (words: string): boolean => /\bdate\b/.test(words) === (kind === 'date');
  return columns.filter(({ type, question, words }) =>
    type === 'text' && question ? kind in TAKES && saysKind(words) : types.includes(type),
  );
}

const questions = (...texts: (string | false | undefined)[]): string | undefined =>
  texts.filter(Boolean).join(' ') || undefined;

export function withQuestion(field: Field, question: string | false): Field {
  return { ...field, question: questions(field.question, question) };
}

export function fieldsFor(target: TargetName, name: string, rule: Rule, columns: readonly TypedColumn[]): Field[] {
  const kind = kindOf(target, name) ?? 'text';
  return matchesOf(rule, candidates(kind, columns)).map(({ column, question, misfits }): Field => {
    const code = `row.${column.name}`;
    const field = { name, column, code, question };
    if (column.type === 'text' && kind in TAKES)
      return { ...field, isOff: true, question: `Give ${column.name} its type first.` };
    if (rule.ourWords && (misfits || countOf(column.profile, 'values') === 0)) {
      return {
        ...field,
        isOff: true,
        code: `sql.translate(${code}, {})`,
        question: `Translate its codes to ${rule.ourWords}.`,
      };
    }
    if (column.type === 'timestamp')
      return withQuestion({ ...field, code: `sql.dateOf(${code})` }, 'This takes the day in UTC.');
    if (kind === 'money' && column.type === 'decimal')
      return withQuestion(
        { ...field, code: `sql.roundToCents(${code})` },
        'It has parts of a cent, which this rounds.',
      );
    const isForeign = misfits && rule.shape !== undefined && shareOf(column.profile, rule.shape) < 0.1;
    return withQuestion({ ...field, isOff: isForeign }, misfits && 'Its values do not look like such codes.');
  });
}

/** Of several columns, one that has values is taken, and the others are named. */
export function bestOf(found: readonly Field[]): Field[] {
  const filled = found.filter(({ column }) => column && countOf(column.profile, 'values') > 0);
  const [best, ...others] = filled.length > 0 ? filled : found;
  const rivals = others.slice(0, 3).map(({ column }) => column?.name);
  return best ? [withQuestion(best, rivals.length > 0 && `Or is it ${rivals.join(' or ')}?`)] : [];
}

export function fieldsOf(target: TargetName, rules: Rules, columns: readonly TypedColumn[]): Field[] {
  return Object.entries(rules).flatMap(([name, rule]) => bestOf(fieldsFor(target, name, rule, columns)));
}

export const hasField = (fields: readonly Field[], ...names: string[]): boolean =>
  fields.some(({ name }) => names.includes(name));
