// 01/02/2024 and 1.250 can each be read in two ways. Which one a file means shows only in its other cells.
import { type DecimalMark, decimalMarkOf } from '../layout/decimal-mark';
import { countWhere } from '../sql/aggregates';
import type { Expr } from '../sql/expr';
import type { AnyRelation, Relation } from '../sql/relation';
import { columnOf, type Row } from '../sql/row';
import { textOf } from './normalise';
import type { Rules } from './source';

const MONTH = '(0?[1-9]|1[0-2])';
const SURELY_DAY = '(1[3-9]|2\\d|3[01])';
const MONTH_FIRST = `^${MONTH}[/.-]${SURELY_DAY}[/.-]\\d{4}`;
const DAY_FIRST = `^${SURELY_DAY}[/.-]${MONTH}[/.-]\\d{4}`;

type Evidence = { declared: Expr<'integer'>; swapped: Expr<'integer'> };

/** How many of a file's dates fit only the declared order, and how many only the other. Nothing where none can differ. */
export function dateOrderEvidence(rows: Relation<Row>, rules: Rules, format: string): Relation<Evidence> | undefined {
  const dates = Object.keys(rules).filter((name) => rules[name]?.kind === 'date');
  if (dates.length === 0 || !/^(MM?[/.-]dd?|dd?[/.-]MM?)[/.-]yyyy$/.test(format)) return undefined;
  const [declared, swapped] = format.startsWith('M') ? [MONTH_FIRST, DAY_FIRST] : [DAY_FIRST, MONTH_FIRST];
  const fitting = (row: Row, pattern: string): Expr<'integer'> =>
    dates
      .map((name) => countWhere(textOf(row, name).trim().matches(pattern)))
      .reduce((left, right) => left.plus(right));
  return rows.groupBy(
    () => ({}),
    (row) => ({ declared: fitting(row, declared), swapped: fitting(row, swapped) }),
  );
}

const NUMBERS_SAMPLED = 1000;

/** The first of a file's numbers that have a point or a comma. Nothing where it has no numbers. */
export function numberSample(
  rows: Relation<Row>,
  rules: Rules,
): (AnyRelation & { readonly row: { cell: Expr<'text'> } }) | undefined {
  const numbers = Object.keys(rules).filter((name) => ['money', 'integer'].includes(rules[name]?.kind ?? ''));
  if (numbers.length === 0) return undefined;
  return rows
    .explode((row) =>
      numbers.map((name) => ({ position: columnOf(row, '_record', 'integer'), cell: textOf(row, name) })),
    )
    .where(({ cell }) => cell.matches('\\d[.,]\\d'))
    .orderBy(({ position, cell }) => [position, cell], NUMBERS_SAMPLED);
}

/** Without other evidence `1,250` is taken for thousands, but `1.250` is too odd an amount to be taken for 1.25. */
export function markOfSample(cells: readonly string[]): DecimalMark | undefined {
  if (cells.length === 0) return undefined;
  return decimalMarkOf(cells, cells.some((cell) => /\d\.\d{3}/.test(cell)) ? 'unclear' : '.');
}

/** The mark of a batch, from those of its files. */
export function commonMark(marks: readonly (DecimalMark | undefined)[]): DecimalMark {
  const [first = '.', other] = new Set(marks.filter((mark) => mark !== undefined));
  return other ? 'unclear' : first;
}
