import { type Condition, type Expr, literal } from '../sql/expr';
import { anyOf, choose } from '../sql/functions';
import type { CellReading } from './cell';
import type { BooleanOptions } from './column';

const YES = ['Y', 'YES', 'T', 'TRUE', '1'];
const NO = ['N', 'NO', 'F', 'FALSE', '0'];

export function readBoolean(text: Expr<'text'>, { yes = YES, no = NO }: BooleanOptions = {}): CellReading {
  const among = (cell: Expr<'text'>, words: readonly string[]): Condition =>
    // DuckDB would make a join of a long IN, and run it on every row.
    anyOf(...words.map((word) => cell.eq(word.toUpperCase())));
  return {
    // Changing the case is the costly part, and few cells need it.
    value: choose(
      'boolean',
      [text, text.upper()].flatMap((cell) => [[among(cell, yes), true] as const, [among(cell, no), false] as const]),
    ),
    problem: literal('text', `not one of ${[...yes, ...no].join(', ')}`),
  };
}
