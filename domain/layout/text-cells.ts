// A code that a spreadsheet took for a number cannot be mended, so the marks that this leaves reject the record.
import type { Condition, Expr } from '../sql/expr';
import { anyOf, choose, rawSql } from '../sql/functions';
import { isKeyKind } from '../sql/kinds';
import type { CellReading } from './cell';
import type { Column } from './column';

/** The patterns are costly, and CASE, unlike AND, is sure to try one only where the cheap test holds. */
const guarded = (cheap: Condition, costly: Condition): Condition => choose('boolean', [[cheap, costly]], false);

export function readText(text: Expr<'text'>, column: Column, mayHavePlus: boolean): CellReading | undefined {
  if (column.verbatim) return undefined;
  const isCode = isKeyKind(column.kind) || column.minDigits !== undefined;
  const marks: [Condition, string][] = [];
  if (mayHavePlus) {
    // A spreadsheet turns to exponents at twelve digits. Below that, free text may well be a measurement.
    const exponent = isCode ? '\\d\\d' : '(1[1-9]|[2-9]\\d)';
    marks.push([
      guarded(rawSql('boolean')`contains(${text}, '+')`, text.matches(`^-?\\d([.,]\\d+)?[eE]\\+${exponent}$`)),
      'a code that a spreadsheet wrote with an exponent, which lost its digits',
    ]);
  }
  if (isKeyKind(column.kind)) {
    marks.push([
      guarded(rawSql('boolean')`suffix(${text}, '.0')`, text.matches('^-?\\d+\\.0$')),
      'an id that was saved as a decimal number',
    ]);
  }
  if (column.minDigits !== undefined) {
    marks.push([
      guarded(rawSql('boolean')`strlen(${text}) < ${column.minDigits}`, text.matches('^\\d+$')),
      `fewer than ${column.minDigits} digits: a spreadsheet may have dropped its leading zeros`,
    ]);
  }
  if (marks.length === 0) return undefined;
  return { value: text.onlyIf(anyOf(...marks.map(([mark]) => mark)).not()), problem: choose('text', marks) };
}
