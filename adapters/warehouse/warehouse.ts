import type { z } from 'zod';
import { InputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import { ownValue, total } from '../../domain/objects';
import { type AnyModel, inputsOf } from '../../domain/pipeline/model';
import {
  type Dataset,
  type Part,
  type StoredTable,
  storedTableSchema,
  type TableRef,
  type Tables,
} from '../../domain/pipeline/tables';
import { count } from '../../domain/sql/aggregates';
import { compile } from '../../domain/sql/compile';
import type { Schema } from '../../domain/sql/kinds';
import { type AnyRelation, schemaOfRelation, table } from '../../domain/sql/relation';
import type { Row, Values } from '../../domain/sql/row';
import { unknownName } from '../../domain/suggest';
import { buildId } from '../build-info';
import type { Home } from '../storage/home';
import { VersionedRecord } from '../storage/versioned-record';
import { type Attempt, type Engine, folderOf, type PartTarget, type ResultRow, type ShownRelease } from './engine';
import { partsAs, tableSource } from './table-source';

/** A relation may read a table by reference, or one that is put together for it. */
export type Bindings = Readonly<Record<string, TableRef | StoredTable>>;

type Scanner = Pick<Engine, 'scan'>;

const refTo = (url: string, { parts }: StoredTable): TableRef => ({ url, rows: total(parts.map(({ rows }) => rows)) });

/** Immutable tables, on whichever engine. One is made for each attempt at a piece of work. */
export class Warehouse {
  constructor(
    readonly home: Home,
    readonly engine: Engine,
    readonly attempt: Attempt,
  ) {}

  folderOf(dataset: Dataset): string {
    return folderOf(dataset, this.engine.dialect);
  }

  record<T extends { format: number }>(dataset: Dataset, name: string, schema: z.ZodType<T>): VersionedRecord<T> {
    return new VersionedRecord(this.home, `${this.folderOf(dataset)}/${name}`, schema);
  }

  async open(ref: TableRef | StoredTable): Promise<StoredTable> {
    const stored = 'url' in ref ? await this.home.read(ref.url, storedTableSchema) : ref;
    if (!stored) throw new InputError(`The table ${'url' in ref ? ref.url : ''} is missing from ${this.home.url}.`);
    return stored;
  }

  /**
   * Stores a model's rows. The table is named after the SQL, the tables that it reads and the build, so work that any
   * earlier run finished is not done again.
   */
  async materialize(model: AnyModel, tables: Tables, dataset: Dataset): Promise<TableRef> {
    const { name, query, follows } = model;
    const written = schemaOfRelation(query);
    const { columns = written } = model;
    const work = compile(query, this.engine.dialect, (input) => bound(tables, input).url);
    const read = inputsOf(model).map((input) => bound(tables, input).url);
    const target = { dataset, name, key: fingerprint(buildId(), work, read, columns), columns };
    return this.storeOnce(target, async () => {
      const sql = await this.sqlOf(query, tables);
      const part = await this.engine.write(sql, { ...target, columns: written }, this.attempt);
      const own = partsAs(name, { format: 1, columns: written, parts: [part] }, columns);
      return follows ? [...(await this.partsFollowed(follows, tables)), ...own] : own;
    });
  }

  /** Takes over a Parquet file that a worker wrote. `target.key` must differ whenever the rows do. */
  adopt(path: string, rows: number, target: PartTarget): Promise<TableRef> {
    return this.storeOnce(target, async () =>
      rows === 0 ? [] : [await this.engine.adopt(path, rows, target, this.attempt)],
    );
  }

  /** The rows of several tables as one, without moving any. Columns that a table lacks read as NULL. */
  async union(name: string, refs: readonly TableRef[], columns: Schema): Promise<StoredTable> {
    const parts = await Promise.all(refs.map(async (ref) => partsAs(name, await this.open(ref), columns)));
    return { format: 1, columns, parts: parts.flat() };
  }

  /** A stored `union`, for a workflow to refer to. */
  combine(name: string, refs: readonly TableRef[], columns: Schema, dataset: Dataset): Promise<TableRef> {
    const target = { dataset, name, key: fingerprint(refs, columns), columns };
    return this.storeOnce(target, async () => (await this.union(name, refs, columns)).parts);
  }

  /** A small result, such as counts. Bulk rows stay in SQL. */
  rows<R extends Row>(query: AnyRelation & { readonly row: R }, tables: Bindings): Promise<Values<R>[]>;
  async rows(query: AnyRelation, tables: Bindings): Promise<Record<string, unknown>[]> {
    return this.engine.read(await this.sqlOf(query, tables), this.attempt, schemaOfRelation(query));
  }

  /** The result of a query that has exactly one row, as totals do. */
  async row<R extends Row>(query: AnyRelation & { readonly row: R }, tables: Bindings): Promise<Values<R>> {
    const [row, ...others] = await this.rows(query, tables);
    if (!row || others.length > 0) throw new Error('A query for totals did not give exactly one row.');
    return row;
  }

  /** A query's rows as a Parquet file in the scratch folder, on their way out of the warehouse. */
  async download(query: AnyRelation, tables: Bindings): Promise<{ path: string; rows: number }> {
    return this.engine.download(await this.sqlOf(query, tables), schemaOfRelation(query), this.attempt);
  }

  /** Runs a user's SQL against models, which it knows by their names. */
  async query(queries: readonly string[], models: readonly AnyModel[], tables: Bindings): Promise<ResultRow[][]> {
    const views = await Promise.all(
      models.map(async ({ name, query }) => ({ name, sql: await this.sqlOf(query, tables) })),
    );
    const stored = await Promise.all(Object.values(tables).map((ref) => this.open(ref)));
    return this.engine.query(queries, views, stored, this.attempt);
  }

  /**
   * Makes views of models for analysts, if the engine has a catalogue. `current` must read the home afresh: it is asked
   * until its answer holds, so that a slow caller does not leave older views behind.
   */
  async showViews(
    dataset: Dataset,
    current: () => Promise<{ readonly models: readonly AnyModel[]; readonly tables: Bindings }>,
  ): Promise<void> {
    const { catalog } = this.engine;
    for (let shown = ''; catalog;) {
      const { models, tables } = await current();
      const views = await Promise.all(
        models.map(async ({ name, query }) => ({ name, sql: await this.sqlOf(query, tables, catalog) })),
      );
      if (fingerprint(views) === shown) return;
      await catalog.showViews(dataset, views, this.attempt);
      shown = fingerprint(views);
    }
  }

  /** As `showViews`, for tables that must change as one. */
  async showRelease(dataset: Dataset, current: () => Promise<ShownRelease<TableRef> | undefined>): Promise<void> {
    const opened = async (): Promise<ShownRelease | undefined> => {
      const release = await current();
      const tables = Object.entries(release?.tables ?? {}).map(async ([name, ref]) => {
        const stored = await this.open(ref);
        const source = (await this.sourceOf(stored, this.engine))(Object.keys(stored.columns));
        return [name, { columns: stored.columns, source }] as const;
      });
      return release && { ...release, tables: Object.fromEntries(await Promise.all(tables)) };
    };
    await this.engine.catalog?.showRelease(dataset, opened, this.attempt);
  }

  /** A relation's SQL for this engine, reading the given tables. */
  async sqlOf(query: AnyRelation, tables: Bindings, scanner: Scanner = this.engine): Promise<string> {
    const sources = await Promise.all(
      query.inputs.map(
        async (name) => [name, await this.sourceOf(await this.open(bound(tables, name)), scanner)] as const,
      ),
    );
    return compile(query, this.engine.dialect, (name) => bound(Object.fromEntries(sources), name));
  }

  private sourceOf(stored: StoredTable, scanner: Scanner): ReturnType<typeof tableSource> {
    return tableSource(stored, this.engine.dialect, (parts) => scanner.scan(parts, this.attempt));
  }

  private async partsFollowed({ table: name, except }: Required<AnyModel>['follows'], tables: Tables): Promise<Part[]> {
    const followed = await this.open(bound(tables, name));
    if (except === undefined || bound(tables, except).rows === 0) return followed.parts;
    const { columns, parts } = await this.open(bound(tables, except));
    const [column = ''] = Object.keys(columns);
    const counted = table(name, columns).groupBy(
      () => ({}),
      () => ({ rows: count() }),
    );
    return Promise.all(
      followed.parts.map(async (whole) => {
        if (whole.except) throw new Error(`${name} has rows left out already.`);
        const part = { ...whole, except: { column, parts } };
        const { rows } = await this.row(counted, { [name]: { ...followed, parts: [part] } });
        return { ...part, rows: rows ?? 0 };
      }),
    );
  }

  private async storeOnce(target: PartTarget, makeParts: () => Promise<Part[]>): Promise<TableRef> {
    const url = `${this.folderOf(target.dataset)}/tables/${target.name}-${target.key}.json`;
    const finished = await this.home.read(url, storedTableSchema);
    // Parts that have expired are made again under the same names, so their record stays true.
    if (finished && (await this.engine.renew?.(finished.parts, this.attempt)) !== false) return refTo(url, finished);
    const stored: StoredTable = { format: 1, columns: target.columns, parts: await makeParts() };
    // If another attempt came first, its parts hold the same rows, and pruning removes these.
    await this.home.create(url, stored);
    return refTo(url, stored);
  }
}

function bound<T>(tables: Readonly<Record<string, T>>, name: string): T {
  const found = ownValue(tables, name);
  if (found === undefined) throw new InputError(unknownName('table', name, Object.keys(tables)));
  return found;
}
