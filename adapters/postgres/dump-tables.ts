import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { errorField, InputError, messageOf } from '../../domain/errors';
import { withoutPasswords } from '../../domain/pipeline/url-passwords';
import { optionalPackage } from '../optional-package';

export interface TableToDump {
  readonly name: string;
  readonly columns: readonly string[];
  /** The same rows then give the same file. */
  readonly orderBy: string;
  readonly path: string;
}

const CONNECT_TIMEOUT_MS = 20_000;
const NO_PASSWORD = 'A worker in another process does not get the password in a URL: set PGPASSWORD for it.';

export const isPostgresUrl = (location: string): boolean => /^postgres(ql)?:\/\//i.test(location);

/** By SQLSTATE's class. Only a data exception quotes a value. */
function translated(error: unknown, url: string): Error {
  const code = errorField(error, 'code') ?? '';
  const reason = code.startsWith('22') ? `a value could not be sent (SQLSTATE ${code})` : messageOf(error) || code;
  const message = withoutPasswords(`${url} could not be read: ${reason}.`);
  if (code === '28P01' || reason.startsWith('SASL')) return new InputError(`${message} ${NO_PASSWORD}`);
  return /^(22|28|3D|42|ERR_INVALID_URL)/.test(code) ? new InputError(message) : new Error(message);
}

/** Writes tables in COPY's text format, all from one snapshot. One that the database lacks gets no file. */
export async function dumpTables(url: string, tables: readonly TableToDump[], signal: AbortSignal): Promise<void> {
  const [{ Client }, copyStreams] = await optionalPackage('pg pg-copy-streams', 'Reading PostgreSQL', () =>
    Promise.all([import('pg'), import('pg-copy-streams')]),
  );
  let close = (): Promise<void> => Promise.resolve();
  const stop = (): void => void close();
  signal.addEventListener('abort', stop);
  try {
    const client = new Client({ connectionString: url, connectionTimeoutMillis: CONNECT_TIMEOUT_MS, keepAlive: true });
    // A lost connection also fails the statement that is running, which is where it is reported.
    client.on('error', () => undefined);
    close = () => client.end().catch(() => undefined);
    await client.connect();
    await client.query(
      "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL DateStyle = 'ISO'; SET LOCAL TimeZone = 'UTC'",
    );
    for (const { name, columns, orderBy, path } of tables) {
      const quoted = (identifier: string): string => client.escapeIdentifier(identifier);
      const found = await client.query('SELECT 1 WHERE to_regclass($1) IS NOT NULL', [quoted(name)]);
      if (found.rowCount === 0) continue;
      // Qualified, so that the error for a missing column names its table.
      const list = columns.map((column) => `${quoted(name)}.${quoted(column)}`).join(', ');
      const select = `SELECT ${list} FROM ${quoted(name)} ORDER BY ${quoted(orderBy)}::text COLLATE "C"`;
      const rows = client.query(copyStreams.to(`COPY (${select}) TO STDOUT`));
      await pipeline(rows, createWriteStream(path, { mode: 0o600 }), { signal });
    }
  } catch (error) {
    signal.throwIfAborted();
    throw translated(error, url);
  } finally {
    signal.removeEventListener('abort', stop);
    await close();
  }
}
