import { randomUUID } from 'node:crypto';
import { type Part, partsNeeded, type StoredTable } from '../../../domain/pipeline/tables';
import { duckdbDialect } from '../../../domain/sql/dialects/duckdb';
import type { Schema } from '../../../domain/sql/kinds';
import type { Home } from '../../storage/home';
import { type Attempt, type Engine, folderOf, type PartTarget, type ResultRow, type View } from '../engine';
import { Database, parquetScan } from './database';

const quoteName = (name: string): string =>
  name
    .split('.')
    .map((part) => duckdbDialect.quoteIdentifier(part))
    .join('.');

/** The embedded warehouse: immutable Parquet files in the home. */
export class DuckdbEngine implements Engine {
  readonly dialect = duckdbDialect;

  constructor(
    private readonly home: Home,
    private readonly database: Database,
  ) {}

  async scan(parts: readonly Part[], attempt: Attempt): Promise<string> {
    return parquetScan(await this.localPaths(parts, attempt));
  }

  async write(sql: string, target: PartTarget, attempt: Attempt): Promise<Part> {
    const { path, rows } = await this.download(sql, target.columns, attempt);
    return this.adopt(path, rows, target, attempt);
  }

  async download(sql: string, _columns: Schema, { scratch, signal }: Attempt): Promise<{ path: string; rows: number }> {
    const path = scratch.path('parquet');
    return { path, rows: await this.database.copy(sql, path, signal) };
  }

  async adopt(path: string, rows: number, { dataset, name, key }: PartTarget, { signal }: Attempt): Promise<Part> {
    // An attempt that timed out may still be running beside its retry, so each writes to a name of its own.
    const url = `${folderOf(dataset, this.dialect)}/parts/${name}-${key}-${randomUUID().slice(0, 8)}.parquet`;
    await this.home.store.moveIn(path, this.home.urlOf(url), signal);
    return { url, rows };
  }

  async remove(parts: readonly Pick<Part, 'url'>[], { signal }: Attempt): Promise<void> {
    for (const { url } of parts) {
      signal.throwIfAborted();
      await this.home.store.remove(this.home.urlOf(url));
    }
  }

  read(sql: string, attempt: Attempt): Promise<ResultRow[]> {
    return this.database.read(sql, attempt.signal);
  }

  async query(
    queries: readonly string[],
    views: readonly View[],
    tables: readonly StoredTable[],
    attempt: Attempt,
  ): Promise<ResultRow[][]> {
    const paths = await this.localPaths(tables.flatMap(partsNeeded), attempt);
    const readable = paths.flatMap((path) => [path, path.replace(/[*?[]/g, '[$&]')]);
    const schemas = new Set(views.flatMap(({ name }) => name.split('.').slice(0, -1)));
    const setUp = [
      ...Array.from(schemas, (schema) => `CREATE SCHEMA ${quoteName(schema)}`),
      ...views.map((view) => `CREATE VIEW ${quoteName(view.name)} AS ${view.sql}`),
      `SET allowed_paths = [${readable.map((path) => duckdbDialect.quoteText(path)).join(', ')}]`,
      'SET enable_external_access = false',
    ];
    const database = await Database.open({ ...this.database.options, spillFolder: attempt.scratch.path('spill') });
    try {
      await database.read(setUp.join(';\n'), attempt.signal);
      const results: ResultRow[][] = [];
      for (const sql of queries) results.push(await database.readOnly(sql, attempt.signal));
      return results;
    } finally {
      database.close();
    }
  }

  private localPaths(parts: readonly Part[], { scratch, signal }: Attempt): Promise<string[]> {
    return Promise.all(parts.map(({ url }) => this.home.store.localPath(this.home.urlOf(url), scratch.folder, signal)));
  }
}
