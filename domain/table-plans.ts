import { planClaimsTable } from './claims/table-plans';
import type { TablePlanner } from './pipeline/table-plan';

/** Their tables only carry rows from one step of a run to the next. */
const WORKING_DATASETS = ['cleanse', 'pipelines'];

/** How an engine with a catalogue keeps each job's tables. */
export const planTable: TablePlanner = (table) =>
  WORKING_DATASETS.includes(table.dataset.name) ? { shelf: 'scratch' } : planClaimsTable(table);
