import { GOLD } from '../../domain/claims/gold';
import { burnishJson, type CommandOptions } from './command';

/** A hash of every row of each gold table, to compare releases by. */
export function goldDigest(partner: string, options: CommandOptions) {
  const tables = Object.keys(GOLD).map(
    (name) =>
      `SELECT '${name}' AS name, count(*) AS n, md5(string_agg(t::VARCHAR, '' ORDER BY t::VARCHAR)) AS digest FROM ${name} t`,
  );
  return burnishJson(['query', partner, `${tables.join(' UNION ALL ')} ORDER BY name`], options);
}
