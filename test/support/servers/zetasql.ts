import { join } from 'node:path';
import { mapValues } from '../../../domain/objects';
import { freePort, installed, startServer } from './process';

/** Columns by table. A type is a name such as `STRING`, or whatever `analyze` gave for a column. */
export type ZetaTables = Record<string, { name: string; type: string }[]>;

/** The analyzer is slow on wide tables, and a column that a statement never names cannot make it valid. */
function columnsNamedIn(sql: string, tables: ZetaTables) {
  if (/(^|\nAS )SELECT \*/.test(sql)) return tables;
  const words = new Set(sql.toLowerCase().match(/\w+/g));
  return mapValues(tables, (columns) =>
    columns.filter(({ name }, index) => index === 0 || words.has(name.toLowerCase())),
  );
}

/** Google's analyzer, which says whether a statement is valid, and its reference implementation, which runs one. */
export async function startZetaSql() {
  const folder = installed('zetasql');
  const port = await freePort();
  async function ask(action: string, sql: string, tables: ZetaTables) {
    const answer = await fetch(`http://127.0.0.1:${port}/${action}`, {
      method: 'POST',
      body: JSON.stringify({ sql, tables }),
    });
    const { result, error } = await answer.json();
    if (error) throw new Error(`ZetaSQL: ${error}\nin: ${sql.slice(0, 400)}`);
    return result;
  }
  const server = await startServer(
    // Isolated, or the script would be imported in place of the package of its name.
    [join(folder, 'venv/bin/python'), '-I', join(__dirname, 'zetasql.py'), String(port)],
    () => ask('analyze', 'SELECT 1', {}),
    { cwd: folder },
  );
  return {
    ...server,
    /** The columns that a statement gives or creates. It throws if the statement is not valid. */
    analyze: (sql: string, tables: ZetaTables = {}): Promise<ZetaTables[string]> =>
      ask('analyze', sql, columnsNamedIn(sql, tables)),
    evaluate: (sql: string): Promise<Record<string, unknown>[]> => ask('evaluate', sql, {}),
  };
}

export type ZetaSql = Awaited<ReturnType<typeof startZetaSql>>;
