import { InputError, messageOf } from '../../../domain/errors';

/** These come before any row is read, so they can quote only the SQL. */
const ABOUT_THE_STATEMENT = ['Parser', 'Binder', 'Catalog', 'Permission', 'Not implemented', 'Syntax'];
/** These are about the machine, and may pass. */
const ABOUT_THE_MACHINE = ['IO', 'Out of Memory', 'INTERRUPT'];

/** DuckDB quotes rows and values in most errors. This keeps only what cannot hold one, and drops the original. */
export function scrubbed(error: unknown): Error {
  const message = messageOf(error).replace(/^Failed to extract statements: /, '');
  const kind = /^([A-Za-z ]+) Error: /.exec(message)?.[1] ?? 'Unknown';
  const withoutSql = message.split(/\n+LINE \d+:/)[0] ?? '';
  if (ABOUT_THE_STATEMENT.includes(kind)) return new InputError(withoutSql);
  if (kind === 'Out of Memory') return new Error(`${message.split('\n')[0]}. Give DuckDB more with --memory.`);
  if (ABOUT_THE_MACHINE.includes(kind)) return new Error(message.split('\n')[0]);
  return new InputError(`${kind} Error in DuckDB. Its text is withheld, because it may quote a value.`);
}
