import type { Condition, Expr } from '../sql/expr';

/** How a cell's text becomes a value. */
export interface CellReading {
  /** NULL where the text cannot be read, or means "no value". */
  readonly value: Expr;
  /** Holds for a text that means "no value", which is no fault. */
  readonly meansNothing?: Condition;
  /** Why a text could not be read. It never quotes the text. */
  readonly problem: Expr<'text'>;
}
