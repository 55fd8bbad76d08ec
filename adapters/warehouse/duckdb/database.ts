import { totalmem } from 'node:os';
import { type DuckDBConnection, DuckDBInstance, StatementType } from '@duckdb/node-api';
import { InputError } from '../../../domain/errors';
import { duckdbDialect } from '../../../domain/sql/dialects/duckdb';
import type { ResultRow } from '../engine';
import { scrubbed } from './errors';
import { toJson } from './values';

export interface DatabaseOptions {
  /** For what does not fit in memory. Spilled rows are patients' data too. */
  readonly spillFolder: string;
  /** Such as `2GB`. By default half of what the machine or the container has. */
  readonly memory?: string;
}

/** A path as a string constant. DuckDB reads every path as a glob, so the characters of one are escaped. */
export function pathToRead(path: string): string {
  return duckdbDialect.quoteText(path.replace(/[*?[]/g, '[$&]'));
}

export function parquetScan(paths: readonly string[]): string {
  return `read_parquet([${paths.map(pathToRead).join(', ')}], hive_partitioning = false)`;
}

function halfOfMemory(): string {
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return `${Math.floor(available / 2 / 2 ** 20)}MiB`;
}

/** The strings of aggregates and the Parquet writer's buffers escape DuckDB's own limit, so a third is left for them. */
const withRoomToSpare = (memory: string): string =>
  memory.replace(/^[\d.]+/, (size) => ((Number(size) * 2) / 3).toFixed(6));

/** Carries a caller's own error past the scrubbing of DuckDB's. */
class SinkError extends Error {
  constructor(readonly original: unknown) {
    super();
  }
}

/** An in-memory DuckDB. It holds no data of its own, so any number of processes can each have one. */
export class Database {
  private constructor(
    private readonly instance: DuckDBInstance,
    readonly options: DatabaseOptions,
  ) {}

  static async open(options: DatabaseOptions): Promise<Database> {
    const instance = await DuckDBInstance.create(':memory:', {
      // Left on, DuckDB would download extensions.
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      memory_limit: withRoomToSpare(options.memory ?? halfOfMemory()),
      // The system caches files too, and outside the memory limit.
      enable_external_file_cache: 'false',
      temp_directory: options.spillFolder,
    });
    const database = new Database(instance, options);
    await database.read("SET GLOBAL TimeZone = 'UTC'", new AbortController().signal);
    return database;
  }

  read(sql: string, signal: AbortSignal): Promise<ResultRow[]> {
    return this.connected(signal, async (connection) =>
      (await connection.runAndReadAll(sql)).convertRowObjects(toJson),
    );
  }

  /** As `read`, for a text that must be one query and nothing else. */
  readOnly(sql: string, signal: AbortSignal): Promise<ResultRow[]> {
    return this.connected(signal, async (connection) => {
      const statements = await connection.extractStatements(sql);
      const statement = statements.count === 1 ? await statements.prepare(0) : undefined;
      if (statement?.statementType !== StatementType.SELECT) throw new InputError('Only one SELECT can be run here.');
      return (await statement.runAndReadAll()).convertRowObjects(toJson);
    });
  }

  /** Hands a result of any size to `take`, a batch at a time, for a sink that SQL cannot write to. */
  stream(sql: string, signal: AbortSignal, take: (rows: ResultRow[]) => Promise<void>): Promise<void> {
    return this.connected(signal, async (connection) => {
      const batches = (await connection.stream(sql)).yieldConvertedRowObjects(toJson);
      for await (const rows of batches)
        await take(rows).catch((cause: unknown) => Promise.reject(new SinkError(cause)));
    });
  }

  /** Writes a query's rows to a file and gives their number. `format` holds the options of COPY. */
  async copy(sql: string, path: string, signal: AbortSignal, format = 'FORMAT parquet'): Promise<number> {
    const [result] = await this.read(`COPY (${sql}) TO ${duckdbDialect.quoteText(path)} (${format})`, signal);
    return Number(result?.Count);
  }

  close(): void {
    this.instance.closeSync();
  }

  private async connected<T>(signal: AbortSignal, work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    const connection = await this.instance.connect();
    // An interrupt is forgotten if the statement has not begun, so it is repeated until the statement ends.
    const interrupter = setInterval(() => signal.aborted && connection.interrupt(), 100);
    try {
      return await work(connection);
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof SinkError) throw error.original;
      throw error instanceof InputError ? error : scrubbed(error);
    } finally {
      clearInterval(interrupter);
      connection.closeSync();
    }
  }
}
