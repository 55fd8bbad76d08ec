// The emulator runs SQL that BigQuery would refuse. So whatever was sent to it is put to Google's own analyzer.
import type { SeenRequest } from './servers/proxy';
import type { ZetaSql, ZetaTables } from './servers/zetasql';

const RESERVED_COLUMN = /^(_TABLE_|_FILE_|_PARTITION|_ROW_TIMESTAMP|__ROOT__|_COLIDENTIFIER)/i;

/** Splits at a separator that lies outside all brackets, and stops at a bracket that closes an outer one. */
function split(sql: string, separator: string) {
  const pieces = [''];
  for (let at = 0, depth = 0; at < sql.length; at++) {
    depth += Number(sql[at] === '(') - Number(sql[at] === ')');
    if (depth < 0) break;
    if (depth === 0 && sql.startsWith(separator, at)) {
      pieces.push('');
      at += separator.length - 1;
    } else pieces[pieces.length - 1] += sql[at];
  }
  return pieces;
}

function hasEquality(condition: string): boolean {
  if (!condition.startsWith('(')) return false;
  const conjuncts = split(condition.slice(1), ' AND ');
  if (conjuncts.length > 1) return conjuncts.some(hasEquality);
  if (split(conjuncts[0], ' OR ').length > 1) return false;
  if (split(conjuncts[0], ' = ').length === 1) return hasEquality(conjuncts[0]);
  const sides = split(conjuncts[0], ' = ').map((side) => [...new Set(side.match(/`__[lr]`/g))].join());
  return sides.sort().join() === '`__l`,`__r`';
}

/** The analyzer passes these, but BigQuery cannot plan an EXISTS or an outer join without an equality of both sides. */
export function conditionsWithoutEquality(sql: string) {
  const bare = sql.replace(/'(\\.|[^'\\])*'/g, "''");
  return Array.from(bare.matchAll(/ AS `__r` (?:ON|WHERE) /g), (found) => bare.slice(found.index + found[0].length))
    .map((rest) => split(rest, '\0')[0])
    .filter((condition) => !hasEquality(condition));
}

const nameOf = ({ projectId, datasetId, tableId }: Record<string, string>) => `${projectId}.${datasetId}.${tableId}`;

/** Goes through the requests in order, learning each table from the one that made it. Gives the number of statements. */
export async function checkStatements(zeta: ZetaSql, requests: SeenRequest[]) {
  const known: ZetaTables = {};
  const checked = new Map<string, ZetaTables[string]>();
  async function check(sql: string, creates = /^CREATE [A-Z ]+`([^`]+)`/.exec(sql)?.[1]) {
    const tables = Object.entries(known).filter(([name]) => name !== creates && sql.includes(`\`${name}\``));
    // A later run sends the same statements for tables that differ only in the hash in their names.
    const shape = JSON.stringify([sql, tables]).replace(/__[0-9a-f]{24}\b/g, '');
    const columns = checked.get(shape) ?? (await zeta.analyze(sql, Object.fromEntries(tables)));
    checked.set(shape, columns);
    expect(conditionsWithoutEquality(sql)).toEqual([]);
    if (creates) known[creates] = columns;
    for (const [, name, type] of sql.matchAll(/ADD COLUMN IF NOT EXISTS `(\w+)` (\w+)/g))
      tables[0][1].push({ name, type });
  }

  for (const { method, body } of requests) {
    if (method !== 'POST' || body.length === 0) continue;
    const { configuration: { query, load } = {} as never, tableReference, schema, view } = JSON.parse(String(body));
    if (load) known[nameOf(load.destinationTable)] = load.schema.fields;
    if (schema) known[nameOf(tableReference)] = schema.fields;
    if (view) await check(view.query, nameOf(tableReference));
    const statements = query?.query.startsWith('BEGIN') ? query.query.split(';\n') : [query?.query ?? []].flat();
    for (const statement of statements) await check(statement);
  }
  expect(Object.values(known).flatMap((columns) => columns.filter(({ name }) => RESERVED_COLUMN.test(name)))).toEqual(
    [],
  );
  return checked.size;
}
