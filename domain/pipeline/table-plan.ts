import type { Schema } from '../sql/kinds';
import type { Dataset } from './tables';

/** How to keep a table, on an engine that has a choice. By default it stays in its dataset until it is pruned. */
export interface TablePlan {
  /** `scratch` can be made again from its inputs, and expires. `releases` is kept out of the analysts' sight. */
  readonly shelf?: 'scratch' | 'releases';
  /** A date, by whose month the rows are divided. */
  readonly partitionBy?: string;
  readonly clusterBy?: readonly string[];
}

export type TablePlanner = (table: {
  readonly dataset: Dataset;
  readonly name: string;
  readonly columns: Schema;
}) => TablePlan;
