import { InputError } from '../errors';
import { type Expr, literal } from '../sql/expr';
import { parseDate, tryCast } from '../sql/functions';
import type { CellReading } from './cell';

const DIRECTIVES: Readonly<Record<string, string>> = { yyyy: '%Y', MMM: '%b', MM: '%m', M: '%m', dd: '%d', d: '%d' };
const ISO_WITH_TIME = '^(\\d{4}-\\d\\d-\\d\\d)(?:[ T]\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?Z?)?$';
const ISO_INSTANT =
  '^\\d{4}-\\d\\d-\\d\\d(?:[ T]\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d+)?(?:Z|[+-]\\d\\d(?::?\\d\\d)?)?)?)?$';

export function strptimeFormat(format: string): string {
  const converted = format.replace(/[a-zA-Z%]+/g, (run) =>
    run.replace(/yyyy|MMM|MM|M|dd|d|./g, (part) => DIRECTIVES[part] ?? '%?'),
  );
  if (converted.includes('%?') || !converted.includes('%Y')) {
    throw new InputError(`The date format ${format} is not understood. Write it with yyyy, MM or MMM, and dd.`);
  }
  return converted;
}

export function readDate(text: Expr<'text'>, format: string): CellReading {
  const declared = parseDate(text, strptimeFormat(format));
  // Without separators, a short text such as 2024111 could be split in two ways.
  const strict = /^[yMd]+$/.test(format) ? declared.onlyIf(text.length().eq(format.length)) : declared;
  const day = strict.orElse(parseDate(text.extract(ISO_WITH_TIME), '%Y-%m-%d'));
  return {
    // The lower bound also refuses two-digit years, which the parser takes for the first century.
    value: day.onlyIf(day.gte('1800-01-01').and(day.lt('9999-01-01'))),
    meansNothing: text
      .matches('^[0/. -]+$')
      .or(day.gte('9999-01-01'))
      .or(day.isIn(['1000-01-01', '0001-01-01'])),
    problem: literal('text', `not a date in the form ${format}`),
  };
}

export function readTimestamp(text: Expr<'text'>): CellReading {
  return {
    value: tryCast(text, 'timestamp').onlyIf(text.matches(ISO_INSTANT)),
    problem: literal('text', 'not an ISO 8601 time'),
  };
}
