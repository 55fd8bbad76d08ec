// Positions are those of version 38 of CMS's CCLF information packet. Layouts have only ever grown at their end, so
// an older, shorter record is the same record with its last fields empty.
import { type Column, column, type ColumnKind } from '../../../domain/layout/column';
import { type Columns, defineLayout, type Layout } from '../../../domain/layout/layout';
import type { Expr } from '../../../domain/sql/expr';

/** CMS writes a tilde where it has no value. */
const nulls = ['~'];

/** A minus sign stands in the field's first place, however far off the digits begin. */
const convert = (number: Expr<'text'>): Expr<'text'> => number.replacePattern('^- +', '-');

const placed =
  <K extends ColumnKind>(type: Column<K>) =>
  (start: number, length: number): Column<K> => ({ ...type, nulls, at: [start, length] });

export const text = placed(column.text());
export const date = placed(column.date());
export const integer = placed(column.integer());
export const money = placed(column.money({ convert }));
export const decimal = placed(column.decimal({ convert }));
export const member = placed(column.memberId());
export const provider = placed(column.providerId());

export const CUR_CLM_UNIQ_ID = placed(column.claimId({ required: true }))(1, 13);
export const CLM_LINE_NUM = placed(column.integer({ required: true }))(14, 10);

/**
 * `P.A1234.ACO.ZC1Y24.D240215.T1030450` is a production CCLF1 of performance year 2024. A test file starts with T, and a
 * run-out file has R for Y.
 */
export const patternOf = (file: string): string => `[PT].*.ZC${file}[YR][0-9][0-9].D{yyMMdd}.T*`;

export function cclfLayout<C extends Columns>(file: string, columns: C): Layout<C> {
  return defineLayout({ pattern: patternOf(file), listedAs: `CCLF${file}`, format: 'fixed-width', columns });
}
