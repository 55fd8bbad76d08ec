import { GOLD } from '../domain/claims/gold';

/** A query for a hash of every row of each gold table, whatever their order, to compare releases by. */
export const GOLD_DIGEST = `${Object.keys(GOLD)
  .map((name) => `SELECT '${name}' AS name, count(*) AS n, sum(hash(t))::VARCHAR AS digest FROM ${name} AS t`)
  .join(' UNION ALL ')} ORDER BY name`;
