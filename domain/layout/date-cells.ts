import { InputError } from '../errors';
import { type Condition, type Expr } from '../sql/expr';
import { choose, concat, parseDate, rawSql, tryCast } from '../sql/functions';
import { type CellReading, inline, type Keep, leftOver, wordForNothing } from './cell';

const DIRECTIVES: Readonly<Record<string, string>> = { yyyy: '%Y', MMM: '%b', MM: '%m', M: '%m', dd: '%d', d: '%d' };
const TIME_OF_DAY = '[ T]+\\d\\d?:\\d\\d(?::\\d\\d(?:[.:]\\d+)?)? ?(?:[AaPp][Mm]|Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)?$';
const LONG_MONTH = '(?i)\\b([a-z]{3})(?:uary|ruary|ch|il|e|y|ust|tember|t|ober|ember)\\b';
const numericDate = (separators: string): string => `^\\d\\d?[${separators}]\\d\\d?[${separators}]\\d{4}$`;
const SECONDS = ':\\d\\d(?:\\.\\d+)?';

export function strptimeFormat(format: string): string {
  const converted = format.replace(/[a-zA-Z%]+/g, (run) =>
    run.replace(/yyyy|MMM|MM|M|dd|d|./g, (part) => DIRECTIVES[part] ?? '%?'),
  );
  if (converted.includes('%?') || !converted.includes('%Y')) {
    throw new InputError(`The date format ${format} is not understood. Write it with yyyy, MM or MMM, and dd.`);
  }
  return converted;
}

export type DateOrder = 'month-first' | 'day-first';

function orderOf(format: string): DateOrder | undefined {
  if (/^M{1,2}[^M]/.test(format)) return 'month-first';
  return /^d+\W?M{1,2}[^M]/.test(format) ? 'day-first' : undefined;
}

const isCompact = (format: string): boolean => /^[yMd]+$/.test(format);

function asDeclared(text: Expr<'text'>, format: string): Expr<'date'> {
  // The parser also takes words such as "epoch", and without separators it would split 2024111 as it pleased.
  const hasDigits = /^(MMM|[^yMd])/.test(format) ? text.matches('\\d') : text.gte('0').and(text.lt(':'));
  const isWhole = isCompact(format) ? hasDigits.and(text.length().eq(format.length)) : hasDigits;
  return parseDate(text, strptimeFormat(format)).onlyIf(isWhole);
}

/** The spellings that spreadsheets and scripts give a date, as far as they leave no doubt about day and month. */
function asSavedAgain(text: Expr<'text'>, format: string, order: DateOrder | undefined, keep: Keep): Expr<'date'> {
  const day = keep(text.replacePattern(`${TIME_OF_DAY}|^(\\d{7,8})\\.0$`, '\\1'));
  const parts = keep(day.replacePattern(LONG_MONTH, '\\1').replacePattern('[-/., ]+', '-'));
  const spellings: [Condition, Expr<'date'>][] = [
    [parts.matches('^\\d{4}-\\d\\d?-\\d\\d?$'), parseDate(parts, '%Y-%m-%d')],
    [parts.matches('^\\d\\d?-[A-Za-z]{3}-\\d{4}$'), parseDate(parts, '%d-%b-%Y')],
    [parts.matches('^[A-Za-z]{3}-\\d\\d?-\\d{4}$'), parseDate(parts, '%b-%d-%Y')],
  ];
  // Those who write points put the day first, whatever the layout says.
  if (order === 'month-first') spellings.push([day.matches(numericDate('/-')), parseDate(parts, '%m-%d-%Y')]);
  if (order === 'day-first') spellings.push([day.matches(numericDate('./-')), parseDate(parts, '%d-%m-%Y')]);
  if (!isCompact(format)) spellings.push([day.matches('^\\d{8}$'), parseDate(day, '%Y%m%d')]);
  if (/^(MMdd|ddMM)yyyy$/.test(format)) {
    spellings.push([day.matches('^\\d{7}$'), parseDate(concat('0', day), strptimeFormat(format))]);
  }
  return asDeclared(day, format).orElse(choose('date', spellings));
}

export function readDate(text: Expr<'text'>, format: string, dateOrder?: DateOrder, keep: Keep = inline): CellReading {
  const order = orderOf(format) ?? dateOrder;
  const declared = keep(asDeclared(text, format));
  const day = keep(declared.orElse(asSavedAgain(leftOver(text, declared, keep), format, order, keep)));
  const notDate = `not a date in the form ${format}`;
  const isNumeric = text.matches('^\\d\\d?[./-]\\d\\d?[./-]\\d{4}\\b');
  const isSwapped = text.matches(
    order === 'month-first' ? '^(1[3-9]|[23]\\d)\\D(0?\\d|1[0-2])\\D' : '^(0?\\d|1[0-2])\\D(1[3-9]|[23]\\d)\\D',
  );
  return {
    // The lower bound also refuses two-digit years, which the parser takes for the first century.
    value: day.onlyIf(day.gte('1800-01-01').and(day.lt('9999-01-01'))),
    meansNothing: day
      .gte('9999-01-01')
      .or(day.isIn(['1000-01-01', '0001-01-01']).and(text.matches('1000|0001')))
      .or(text.matches('^[0/.: -]+$')),
    problem: choose(
      'text',
      [
        order
          ? [isNumeric.and(isSwapped), `${notDate}: day and month seem to be swapped`]
          : [isNumeric, `${notDate}: set the layout's dateOrder to say whether day or month comes first`],
        [text.matches('^\\d\\d?[./-](\\d\\d?|[A-Za-z]{3})[./-]\\d\\d( |$)'), `${notDate}: the year has no century`],
        [text.matches('^\\d{5}(\\.\\d+)?$'), `${notDate}: it may be a spreadsheet's day number`],
        wordForNothing(text),
      ],
      notDate,
    ),
  };
}

export function readTimestamp(text: Expr<'text'>): CellReading {
  // A plain cast would drop the offset without applying it.
  const inUtc = rawSql('timestamp')`make_timestamp(epoch_us(TRY_CAST(${text} AS TIMESTAMPTZ)))`;
  return {
    value: choose('timestamp', [
      [text.matches(`^\\d{4}-\\d\\d-\\d\\d(?:[ T]\\d\\d:\\d\\d(?:${SECONDS}Z?)?)?$`), tryCast(text, 'timestamp')],
      [text.matches(`^\\d{4}-\\d\\d-\\d\\d[ T]\\d\\d:\\d\\d${SECONDS}[+-]\\d\\d(?::?\\d\\d)?$`), inUtc],
    ]),
    problem: choose('text', [wordForNothing(text)], 'not an ISO 8601 time'),
  };
}
