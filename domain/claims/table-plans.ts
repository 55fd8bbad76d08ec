import type { TablePlanner } from '../pipeline/table-plan';
import { GOLD } from './gold';

/** What analysts filter by, and then what they join on, each in order of preference. */
const DATES = ['service_from', 'month', 'result_date', 'shard'];
const KEYS = ['partner', 'member_id', 'claim_id', 'provider_id'];

/** Of all that a polish makes, a release refers only to the gold tables. */
export const planClaimsTable: TablePlanner = ({ dataset, name, columns }) => {
  if (dataset.name !== 'gold_claims') return {};
  if (!Object.hasOwn(GOLD, name)) return { shelf: 'scratch' };
  return {
    shelf: 'releases',
    partitionBy: DATES.find((column) => columns[column] === 'date'),
    clusterBy: KEYS.filter((column) => column in columns),
  };
};
