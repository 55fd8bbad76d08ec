import type { Condition, Expr } from '../sql/expr';
import type { Kind } from '../sql/kinds';

/** How a cell's text becomes a value. */
export interface CellReading {
  /** NULL where the text cannot be read, or means "no value". */
  readonly value: Expr;
  /** Holds for a text that means "no value", which is no fault. */
  readonly meansNothing?: Condition;
  /** Why a text could not be read. It never quotes the text. */
  readonly problem: Expr<'text'>;
}

/** Gives a step a column of its own, so that it is worked out once however often later steps use it. */
export type Keep = <K extends Kind>(step: Expr<K>) => Expr<K>;

export const inline: Keep = (step) => step;

/** The text for a second attempt. Kept steps run on every row, so they get only the texts that the first left unread. */
export function leftOver(text: Expr<'text'>, first: Expr, keep: Keep): Expr<'text'> {
  return keep === inline ? text : text.onlyIf(first.isNull());
}

/** What databases, scripts and spreadsheets write for a missing value. Only the layout can say that it is one. */
export function wordForNothing(text: Expr<'text'>): readonly [Condition, string] {
  return [
    text.upper().isIn(['NULL', '\\N', 'NA', 'N/A', '#N/A', 'NAN', 'NAT', 'NONE']),
    'a word for "no value" that is not in the layout\'s nulls',
  ];
}
