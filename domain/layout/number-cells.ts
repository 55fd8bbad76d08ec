import { type Expr, literal } from '../sql/expr';
import { choose, concat, translate, tryCast } from '../sql/functions';
import type { CellReading } from './cell';
import type { NumberOptions } from './column';

const PLACES = { integer: 0, money: 2, decimal: 6 } as const;
const NOUNS = { integer: 'a whole number', money: 'an amount', decimal: 'a number' } as const;

const OVERPUNCH_DIGITS = Object.fromEntries(
  ['{ABCDEFGHI', '}JKLMNOPQR', '0123456789'].flatMap((marks) => Array.from(marks, (mark, digit) => [mark, `${digit}`])),
);

function withoutOverpunch(text: Expr<'text'>): Expr<'text'> {
  const mark = text.extract('^\\d*(.)$');
  const sign = choose('text', [[mark.matches('[}J-R]'), '-']], '');
  return concat(sign, text.replacePattern('.$', ''), translate(mark, OVERPUNCH_DIGITS));
}

/** `$1,234.50`, `(12.50)` and `12.50-` as plain numbers. A comma counts only where it groups thousands. */
function withoutDecoration(text: Expr<'text'>): Expr<'text'> {
  const signed = text
    .replacePattern('^([-+(]?)\\$ *', '\\1')
    .replacePattern('^\\((.*)\\)$', '-\\1')
    .replacePattern('^([^-]+)-$', '-\\1');
  return choose(
    'text',
    [[signed.matches('^[-+]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d*)?$'), signed.replace(',', '')]],
    signed,
  );
}

function withPoint(text: Expr<'text'>, places: number): Expr<'text'> {
  const padded = text.replacePattern('^([-+]?)(\\d+)$', `\\1.${'0'.repeat(places)}\\2`);
  const shifted = padded.replacePattern(`^([-+]?)\\.(\\d*)(\\d{${places}})$`, '\\1\\2.\\3');
  return choose('text', [[text.matches('^[-+]?\\d+$'), shifted]], text);
}

export function readNumber(text: Expr<'text'>, kind: keyof typeof PLACES, options: NumberOptions): CellReading {
  const anyNumber = '^[-+]?(\\d+\\.?\\d*|\\.\\d+)$';
  // Casts round silently, so the shape is tested first. Zeros beyond the last place lose nothing.
  const exact = `^[-+]?(\\d+(\\.\\d{0,${PLACES[kind]}}0*)?|\\.\\d{0,${PLACES[kind]}}0*)$`;
  const shape = options.round ? anyNumber : exact;

  const digits = options.overpunch ? withoutOverpunch(text) : withoutDecoration(text);
  const plain = options.impliedDecimals ? withPoint(digits, options.impliedDecimals) : digits;
  const asItStands = !options.overpunch && !options.impliedDecimals ? [text] : [];
  const tooPrecise = kind === 'integer' ? 'not a whole number' : `more than ${PLACES[kind]} decimal places`;
  return {
    value: choose(
      kind,
      [...asItStands, plain].map((candidate) => [candidate.matches(shape), tryCast(candidate, kind)]),
    ),
    problem: choose(
      'text',
      [
        [plain.matches(shape), 'too large'],
        [plain.matches(anyNumber), tooPrecise],
      ],
      `not ${NOUNS[kind]}`,
    ),
  };
}

export function readFloat(text: Expr<'text'>): CellReading {
  return {
    value: tryCast(text, 'float').onlyIf(text.matches('^[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?$')),
    problem: literal('text', 'not a number'),
  };
}
