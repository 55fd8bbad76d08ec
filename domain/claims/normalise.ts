// One spelling for each code. A value that fits no rule stays as it was sent, and a quality check counts it.
import { mapValues, ownValue } from '../objects';
import type { Expr } from '../sql/expr';
import { choose, concat, translate, tryCast } from '../sql/functions';
import { columnOf, type Row } from '../sql/row';
import type { Partner } from './partner';

type Text = Expr<'text'>;

export const icdCode = (code: Text): Text => code.upper().replace('.', '').replace(' ', '').nullIf('');

const zeroPadded = (length: number) => (code: Text) =>
  choose('text', [[code.length().lt(length).and(code.matches('^\\d+$')), code.padStart(length, '0')]], code);

const withoutLeadingZero = (code: Text): Text => code.replacePattern('^0(\\w{3})$', '\\1');

/** The hyphens say which part is short. Ten bare digits do not, so they stay. */
function ndc(code: Text): Text {
  const part = (pattern: string, length: number): Text => code.extract(pattern).padStart(length, '0');
  const padded = concat(part('^(\\d+)-', 5), part('-(\\d+)-', 4), part('-(\\d+)$', 2));
  return choose('text', [[code.matches('^\\d{4,5}-\\d{3,4}-\\d{1,2}$'), padded]], code);
}

function sex(value: Text): Text {
  const known = translate(value.upper(), { F: 'female', FEMALE: 'female', M: 'male', MALE: 'male' });
  return known.orElse('unknown').onlyIf(value.isNotNull());
}

const upper = (code: Text): Text => code.upper();
const lower = (word: Text): Text => word.lower();

const RULES: Readonly<Record<string, (value: Text) => Text>> = {
  sex,
  ndc,
  status: lower,
  procedure_code: upper,
  bill_type: withoutLeadingZero,
  drg: (code) => zeroPadded(3)(withoutLeadingZero(code)),
  revenue_code: zeroPadded(4),
  place_of_service: zeroPadded(2),
  discharge_status: zeroPadded(2),
  diagnosis_code_1: icdCode,
  diagnosis_code_2: icdCode,
  diagnosis_code_3: icdCode,
  diagnosis_code_4: icdCode,
};

/** Applies to each column the rule for its name, if there is one. */
export function normalised<R extends Row>(row: R): R;
export function normalised(row: Row): Row {
  return mapValues(row, (column, name) => ownValue(RULES, name)?.(columnOf(row, name, 'text')) ?? column);
}

export function linesOfBusiness(
  partner: Partner,
  sent: Text,
): Record<'line_of_business' | 'sub_line_of_business' | 'partner_line_of_business', Text> {
  const ours = (index: 0 | 1): Text =>
    choose(
      'text',
      Object.entries(partner.linesOfBusiness).map(([theirs, line]) => [
        sent.upper().eq(theirs.toUpperCase()),
        [line].flat()[index] ?? null,
      ]),
    );
  return { line_of_business: ours(0), sub_line_of_business: ours(1), partner_line_of_business: sent };
}

/** The number and the comparator in a result such as `<0.5`. */
export function labValue(raw: Text): { numeric_value: Expr<'decimal'>; comparator: Text } {
  const number = raw.extract('^(?:[<>]=?|=)? *([-+]?(?:\\d+\\.?\\d*|\\.\\d+))$');
  return { numeric_value: tryCast(number, 'decimal'), comparator: raw.extract('^([<>]=?)').onlyIf(number.isNotNull()) };
}
