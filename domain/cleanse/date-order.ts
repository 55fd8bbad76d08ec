// 01/02/2024 is a date in either order, so a file in the other order shows only in the dates that are not.
import { countWhere } from '../sql/aggregates';
import type { Expr } from '../sql/expr';
import type { Relation } from '../sql/relation';
import type { Row } from '../sql/row';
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
    dates.map((name) => countWhere(textOf(row, name).matches(pattern))).reduce((left, right) => left.plus(right));
  return rows.groupBy(
    () => ({}),
    (row) => ({ declared: fitting(row, declared), swapped: fitting(row, swapped) }),
  );
}
