import type { Json } from '../../domain/objects';
import type { AnyModel } from '../../domain/pipeline/model';
import type { Dataset, Part, StoredTable } from '../../domain/pipeline/tables';
import type { Dialect } from '../../domain/sql/dialect';
import type { Schema } from '../../domain/sql/kinds';
import type { Scratch } from '../storage/scratch';

export type ResultRow = Record<string, Json>;

/** What one attempt at a piece of work brings along. */
export interface Attempt {
  readonly signal: AbortSignal;
  readonly scratch: Scratch;
}

export interface PartTarget {
  readonly dataset: Dataset;
  /** The table's name and a hash of the work that makes it: the same on every attempt. */
  readonly name: string;
  readonly key: string;
  readonly columns: Schema;
}

/** A query under a name. `silver.claims` is the view `claims` in the schema `silver`. */
export interface View {
  readonly name: string;
  readonly sql: string;
}

/** Tables that readers must see change together, and views of them. Other owners have rows in the same tables. */
export interface ShownRelease<Table = { readonly columns: Schema; readonly source: string }> {
  readonly number: number;
  /** The column that holds the name of the dataset's owner. */
  readonly ownerColumn: string;
  readonly tables: Readonly<Record<string, Table>>;
  readonly views: readonly AnyModel[];
}

/** The names under which analysts find tables with their own tools, on an engine that they can connect to. */
export interface Catalog {
  /** As the engine's, but for a view: it reads nothing that expires. */
  readonly scan: Engine['scan'];
  showViews(dataset: Dataset, views: readonly View[], attempt: Attempt): Promise<void>;
  showRelease(dataset: Dataset, current: () => Promise<ShownRelease | undefined>, attempt: Attempt): Promise<void>;
}

/** The seam between the warehouse and whatever runs its SQL. Errors that leave it hold no cell's value. */
export interface Engine {
  readonly dialect: Dialect;
  readonly catalog?: Catalog;
  /** What stands after FROM to read these parts, all of which have the same columns. */
  scan(parts: readonly Part[], attempt: Attempt): Promise<string>;
  /** Stores a query's rows as a new part. */
  write(sql: string, target: PartTarget, attempt: Attempt): Promise<Part>;
  /** Takes over a local Parquet file as a new part. */
  adopt(path: string, rows: number, target: PartTarget, attempt: Attempt): Promise<Part>;
  /** Where parts can expire: gives these more time, and says whether all are still there. */
  renew?(parts: readonly Part[], attempt: Attempt): Promise<boolean>;
  /** Deletes parts for good. One that is already gone is no fault. */
  remove(parts: readonly Pick<Part, 'url'>[], attempt: Attempt): Promise<void>;
  /** Writes a query's rows, however many, to a Parquet file in the attempt's scratch folder. */
  download(sql: string, columns: Schema, attempt: Attempt): Promise<{ path: string; rows: number }>;
  /** A small result. Exact decimals and dates come as strings. */
  read(sql: string, attempt: Attempt, columns?: Schema): Promise<ResultRow[]>;
  /** Runs a user's queries, which may only read, and only these views. The views read the given tables. */
  query(
    queries: readonly string[],
    views: readonly View[],
    tables: readonly StoredTable[],
    attempt: Attempt,
  ): Promise<ResultRow[][]>;
}

/** The folder of the home for a dataset's records and, in the embedded warehouse, its parts. */
export function folderOf(dataset: Dataset, dialect: Dialect): string {
  const root = dialect.name === 'duckdb' ? 'projects' : `${dialect.name}/projects`;
  return `${root}/${dataset.project}/${dataset.name}/${dataset.owner}`;
}
