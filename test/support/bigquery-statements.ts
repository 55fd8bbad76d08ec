// The emulator runs SQL that BigQuery would refuse. So whatever was sent to it is put to Google's own analyzer.
import { BUILT_IN_PARTNERS } from '../../partners';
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

/** Other runs and partners send many of the same statements, but for their name and the hashes in those of tables. */
const PARTICULARS = new RegExp(
  `__[0-9a-f]{24}\\b|${BUILT_IN_PARTNERS.map(({ name }) => `\\b${name}(?=__|['|])`).join('|')}`,
  'g',
);
const analysed = new Map<string, Promise<ZetaTables[string]>>();

/** Goes through the requests in order, learning each table from the one that made it. Gives the number of statements. */
export async function checkStatements(zeta: ZetaSql, requests: SeenRequest[]) {
  const known: ZetaTables = {};
  let statements = 0;
  async function check(sql: string, creates = /^CREATE [A-Z ]+`([^`]+)`/.exec(sql)?.[1]) {
    const tables = Object.entries(known).filter(([name]) => name !== creates && sql.includes(`\`${name}\``));
    const shape = JSON.stringify([sql, tables]).replace(PARTICULARS, '');
    if (!analysed.has(shape)) analysed.set(shape, zeta.analyze(sql, Object.fromEntries(tables)));
    const columns = await analysed.get(shape)!;
    statements++;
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
    const script = query?.query.startsWith('BEGIN') ? query.query.split(';\n') : [query?.query ?? []].flat();
    for (const statement of script) await check(statement);
  }
  expect(Object.values(known).flatMap((columns) => columns.filter(({ name }) => RESERVED_COLUMN.test(name)))).toEqual(
    [],
  );
  return statements;
}
