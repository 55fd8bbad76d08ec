import { Expr, literal } from '../sql/expr';
import { cast } from '../sql/fragments';
import { choose, concat, translate, tryCast } from '../sql/functions';
import { type CellReading, inline, type Keep, leftOver, wordForNothing } from './cell';
import type { NumberOptions } from './column';
import type { DecimalMark } from './decimal-mark';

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

/** `$1,234.50`, `(12.50)` and `12.50-` as plain numbers. A separator counts only where it groups thousands. */
function withoutDecoration(text: Expr<'text'>, mark: DecimalMark, keep: Keep): Expr<'text'> {
  const signed = keep(
    text
      .replace('−', '-')
      // An accountant's zero.
      .replacePattern('^\\$ *-$', '0')
      .replacePattern('^([-+(]?)\\$ *', '\\1')
      .replacePattern('^\\((.*)\\)$|^([^-]+)-$', '-\\1\\2'),
  );
  const separator = `[${mark === ',' ? '.' : ','} \u00a0\u202f]`;
  const isGrouped = signed.matches(`^[-+]?[1-9]\\d{0,2}(${separator}\\d{3})+([${mark === ',' ? ',' : '.'}]\\d*)?$`);
  const ungrouped = signed.replacePattern(separator, '');
  if (mark !== ',') return choose('text', [[isGrouped, ungrouped]], signed);
  return choose('text', [[isGrouped, ungrouped]], signed.replace('.', '?')).replace(',', '.');
}

function withPoint(text: Expr<'text'>, places: number): Expr<'text'> {
  const padded = text.replacePattern('^([-+]?)(\\d+)$', `\\1.${'0'.repeat(places)}\\2`);
  const shifted = padded.replacePattern(`^([-+]?)\\.(\\d*)(\\d{${places}})$`, '\\1\\2.\\3');
  return choose('text', [[text.matches('^[-+]?\\d+$'), shifted]], text);
}

export interface NumberSpelling extends NumberOptions {
  readonly decimalMark?: DecimalMark;
}

export function readNumber(
  text: Expr<'text'>,
  kind: keyof typeof PLACES,
  options: NumberSpelling,
  keep: Keep = inline,
): CellReading {
  const { decimalMark = '.', overpunch, impliedDecimals } = options;
  const anyNumber = '^[-+]?(\\d+\\.?\\d*|\\.\\d+)$';
  // Casts round silently, so the shape is tested too. Zeros beyond the last place lose nothing.
  const places = `\\d{0,${PLACES[kind]}}0*`;
  const shape = options.round ? anyNumber : `^[-+]?(\\d+(\\.${places})?|\\.${places})$`;

  let asItStands = literal(kind, null);
  if (!overpunch && !impliedDecimals && decimalMark === '.') {
    const value = keep(tryCast(text, kind));
    // Printing a number takes half as long as matching a pattern, and most numbers print as they were sent.
    const printsAsSent = kind === 'decimal' ? [] : [new Expr('text', cast(value.fragment, 'text')).eq(text)];
    asItStands = keep(
      choose(
        kind,
        [...printsAsSent, text.matches(shape)].map((isExact) => [isExact, value]),
      ),
    );
  }

  const isAmbiguous = text.matches('^\\D*[1-9]\\d{0,2}[.,]\\d{3}\\D*$');
  const rest = decimalMark === 'unclear' ? text.onlyIf(isAmbiguous.not()) : leftOver(text, asItStands, keep);
  const digits = overpunch ? withoutOverpunch(text) : withoutDecoration(rest, decimalMark, keep);
  const plain = keep(impliedDecimals ? withPoint(keep(digits), impliedDecimals) : digits);
  const tooPrecise = kind === 'integer' ? 'not a whole number' : `more than ${PLACES[kind]} decimal places`;
  return {
    value: asItStands.orElse(tryCast(plain, kind).onlyIf(plain.matches(shape))),
    problem: choose(
      'text',
      [
        [plain.matches(shape), 'too large'],
        [plain.matches(anyNumber), tooPrecise],
        [isAmbiguous, "may be thousands or decimals: set the layout's decimalMark"],
        [text.matches('^[-+]?[\\d.,]+[eE][-+]?\\d+$'), 'written with an exponent, so digits may have been lost'],
        [text.matches('^[-+]?\\d[\\d.,]*[.,]\\d+$'), "not a number with the file's decimal mark"],
        wordForNothing(text),
      ],
      `not ${NOUNS[kind]}`,
    ),
  };
}

export function readFloat(text: Expr<'text'>, decimalMark: DecimalMark = '.', keep: Keep = inline): CellReading {
  const shape = '^[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,3})?$';
  const asItStands = keep(tryCast(text, 'float').onlyIf(text.matches(shape)));
  const hasPoints = decimalMark !== ',';
  const plain = keep(withoutDecoration(hasPoints ? leftOver(text, asItStands, keep) : text, decimalMark, keep));
  const respelt = tryCast(plain, 'float').onlyIf(plain.matches(shape));
  return {
    value: hasPoints ? asItStands.orElse(respelt) : respelt,
    problem: choose('text', [wordForNothing(text)], 'not a number'),
  };
}
