import { type Condition, type Expr, literal } from './sql/expr';
import { choose, integerDivide, modulo, tryCast } from './sql/functions';

/** The Luhn test over the ten digits and the prefix 80840, which adds 24. */
export function isValidNpi(npi: Expr<'text'>): Condition {
  const terms = Array.from({ length: 10 }, (_, index) => {
    const digit = tryCast(npi.substring(index + 1, 1), 'integer');
    return index % 2 === 0 ? modulo(digit.times(2), 10).plus(integerDivide(digit, 5)) : digit;
  });
  const total = terms.reduce((left, right) => left.plus(right), literal('integer', 24));
  return choose('boolean', [[npi.matches('^\\d{10}$'), modulo(total, 10).eq(0)]], false);
}
