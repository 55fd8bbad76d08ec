// An entity's place in the warehouse: appended parts, and the record that says which of them count.
import { randomUUID } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { linesToParquet } from '../../adapters/entities/lines-to-parquet';
import type { VersionedRecord } from '../../adapters/storage/versioned-record';
import { parquetScan } from '../../adapters/warehouse/duckdb/database';
import type { PartTarget, ResultRow } from '../../adapters/warehouse/engine';
import type { ChangedRows } from '../../domain/entities/batch';
import { type Entity, scalarFields } from '../../domain/entities/entity';
import {
  emptyState,
  entityDataset,
  type EntityState,
  entityStateSchema,
  type KeyedPart,
  partsToMerge,
} from '../../domain/entities/state';
import { ERROR_COLUMNS, errorsOf, latestOf, ROW_COLUMNS, rowsOf } from '../../domain/entities/tables';
import type { StoredTable } from '../../domain/pipeline/tables';
import { compile } from '../../domain/sql/compile';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import type { SortKey } from '../../domain/sql/aggregates';
import { type Relation, tableLike } from '../../domain/sql/relation';
import type { Row } from '../../domain/sql/row';
import type { WorkContext } from '../context';

const RECORDS_KEPT = 50;
const COLUMNS = { parts: ROW_COLUMNS, errorParts: ERROR_COLUMNS };
type PartList = keyof typeof COLUMNS;

export const bucketOf = (key: string): number => crc32(key);

/** The fields and types of every key of an entity. */
export const keysOf = (entity: Entity): string =>
  JSON.stringify(
    Object.entries({ '': entity, ...entity.joins }).map(([join, { fields, key }]) => [
      join,
      scalarFields(fields, key).map(([name, { type }]) => `${name} ${type}`),
    ]),
  );

export class EntityTable {
  private readonly record: VersionedRecord<EntityState>;

  constructor(
    readonly entity: Entity,
    readonly context: WorkContext,
  ) {
    this.record = context.warehouse.record(entityDataset(entity.name), 'state', entityStateSchema);
  }

  async state(): Promise<EntityState> {
    return (await this.record.latest())?.value ?? emptyState(randomUUID(), keysOf(this.entity));
  }

  /** For the relations of `tables.ts`. With `after`, only the parts that hold rows of later batches. */
  bindings(state: Pick<EntityState, PartList>, after = 0): Record<string, StoredTable> {
    const stored = (list: PartList): StoredTable => ({
      format: 1,
      columns: COLUMNS[list],
      parts: state[list].filter(({ upTo }) => upTo > after).map(({ url, rows }) => ({ url, rows })),
    });
    return { [`${this.entity.name}.rows`]: stored('parts'), [`${this.entity.name}.errors`]: stored('errorParts') };
  }

  /** Hands a result of any size to `take`, a few thousand rows at a time. */
  async stream<R extends Row>(
    query: Relation<R>,
    tables: Record<string, StoredTable>,
    take: (rows: ResultRow[]) => Promise<void> | void,
    order?: (row: R) => readonly SortKey[],
  ): Promise<void> {
    const { warehouse, database, signal } = this.context;
    const { path } = await warehouse.download(query, tables);
    const rows = tableLike('rows', query);
    const sql = compile(order ? rows.orderBy(order) : rows, duckdbDialect, () => parquetScan([path]));
    await database.stream(sql, signal, async (some) => take(some));
  }

  /**
   * Stores a batch and moves the checkpoints in one step. Nothing comes back if another run stored a batch since
   * `base`, and then nothing has changed.
   */
  async commit(
    base: EntityState,
    rows: ChangedRows,
    errors: readonly string[],
    changes: Partial<EntityState>,
  ): Promise<EntityState | undefined> {
    const batch = base.batch + 1;
    const made: KeyedPart[] = [];
    const rowLines = (function* (): Generator<string> {
      for (const [key, stored] of rows) yield `${key}\t${bucketOf(key)}\t${batch}\t${stored}`;
    })();
    const errorLines = errors.map((error, number) => `${batch}\t${number}\t${error}`);
    const parts = await this.extended('parts', { ...base, ...changes }, rowLines, rows.size, made);
    const errorParts = await this.extended('errorParts', base, errorLines, errors.length, made);

    const now = Date.now();
    const kept = new Set([...parts, ...errorParts].map(({ url }) => url));
    const merged = [...base.parts, ...base.errorParts, ...made].filter(({ url }) => !kept.has(url));
    const retired = (current: EntityState): EntityState['retired'] => [
      ...current.retired,
      ...merged.map(({ url }) => ({ url, at: now })),
    ];

    this.context.signal.throwIfAborted();
    const commit = randomUUID();
    const { value } = await this.update((current = base) =>
      current.commit === base.commit
        ? { ...current, ...changes, batch, parts, errorParts, retired: retired(current), commit }
        : current,
    );
    if (value.commit === commit) return value;
    // The parts wait for a sweep to remove them: an answer that was lost may hide that this one went through.
    const orphans = made.map(({ url }) => ({ url, at: now }));
    await this.update((current = base) => ({ ...current, retired: [...current.retired, ...orphans] }));
    return undefined;
  }

  async markDelivered(sink: string, state: EntityState): Promise<EntityState> {
    const { value } = await this.update((current = state) => ({
      ...current,
      delivered: { ...current.delivered, [sink]: state.batch },
    }));
    return value;
  }

  /** A stream writes a record for every batch, and finding the latest lists them all, so the old ones go. */
  async update(change: (current: EntityState | undefined) => EntityState): Promise<{ value: EntityState }> {
    const { home } = this.context;
    const latest = await this.record.update(change);
    if (latest.version % RECORDS_KEPT === 0) {
      const old = (await this.record.versions()).filter((version) => version <= latest.version - RECORDS_KEPT);
      await Promise.all(old.map((version) => home.store.remove(home.urlOf(this.record.pathOf(version)))));
    }
    return latest;
  }

  private async extended(
    list: PartList,
    base: EntityState,
    lines: Iterable<string>,
    rows: number,
    made: KeyedPart[],
  ): Promise<KeyedPart[]> {
    if (rows === 0) return base[list];
    const { warehouse, database } = this.context;
    const { engine, attempt } = warehouse;
    const [{ name }, upTo] = [this.entity, base.batch + 1];
    const target = (): PartTarget => ({
      dataset: entityDataset(name),
      name: list === 'parts' ? 'rows' : 'errors',
      // A retry may read further than the attempt before it, so the batch's number alone does not name the rows.
      key: `${upTo}_${randomUUID().replaceAll('-', '').slice(0, 16)}`,
      columns: COLUMNS[list],
    });
    const path = await linesToParquet(lines, COLUMNS[list], database, attempt);
    const added = { ...(await engine.adopt(path, rows, target(), attempt)), upTo };
    made.push(added);
    const parts = [...base[list], added];
    const due = partsToMerge(parts, list === 'parts' ? base.storedKeys : undefined);
    if (due.length === 0) return parts;
    const query = list === 'parts' ? latestOf(rowsOf(name)) : errorsOf(name);
    const sql = await warehouse.sqlOf(query, this.bindings({ ...base, [list]: due }));
    const merged = { ...(await engine.write(sql, target(), attempt)), upTo };
    made.push(merged);
    return [...parts.slice(0, -due.length), merged];
  }
}
