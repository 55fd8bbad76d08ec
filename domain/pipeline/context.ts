// What a pipeline's processors get and give. All of it is a promise to users.
import type { Columns, Layout, LoadedSchema } from '../layout/layout';
import type { REJECTS } from '../layout/rejects';
import type { Schema } from '../sql/kinds';
import { type AnyRelation, type Relation, table } from '../sql/relation';
import type { Row, RowOf, SchemaOf, Values } from '../sql/row';
import type { TableRef } from './tables';

/** Stored rows. Query it like any relation, or hand it to the next processor. */
export type Table<S extends Schema> = Relation<RowOf<S>> & { readonly rowCount: number };
export type AnyTable = AnyRelation & { readonly rowCount: number };

/** What a processor may hand on. It goes into workflow history, so rows travel as tables. */
export type Handover = Readonly<Record<string, AnyTable | string | number | boolean | null>>;

type Query<R extends Row> = AnyRelation & { readonly row: R };

export interface PipelineContext<Input = unknown> {
  /** The output of what comes before this processor. */
  readonly input: Input;
  /** Aborted when the run is cancelled. */
  readonly signal: AbortSignal;
  /** Keeps a query's rows in the warehouse. The same query of the same tables is not run twice. */
  readonly store: <R extends Row>(name: string, query: Query<R>) => Promise<Table<SchemaOf<R>>>;
  /** A small result, such as totals. */
  readonly rows: <R extends Row>(query: Query<R>) => Promise<Values<R>[]>;
  /** Hands a result of any size to `take`, a batch at a time and in no fixed order. */
  readonly stream: <R extends Row>(query: Query<R>, take: (rows: Values<R>[]) => Promise<void>) => Promise<void>;
  /** Reads one file at a path or URL into typed rows and rejects. */
  readonly readFile: <C extends Columns>(
    location: string,
    layout: Layout<C>,
  ) => Promise<{ rows: Table<LoadedSchema<C>>; rejects: Table<typeof REJECTS> }>;
  /** Replaces a `.parquet`, `.csv` or `.jsonl` file in one step, and gives the number of rows. */
  readonly writeFile: (location: string, query: AnyRelation) => Promise<number>;
  /** Adds a warning to the run's result. */
  readonly warn: (message: string) => void;
  /** Fails the run for good. Anything else that is thrown is tried again. */
  readonly fail: (message: string) => never;
}

/** A table's name in queries is its URL, so a query says by itself which stored tables it reads. */
export function tableAt<S extends Schema>({ url, rows }: TableRef, schema: S): Table<S> {
  return Object.assign(table(url, schema), { rowCount: rows });
}

export const refOf = ({ inputs: [url = ''], rowCount }: AnyTable): TableRef => ({ url, rows: rowCount });

/** Only a table's URL counts in running a query. */
export function tablesReadBy({ inputs }: AnyRelation): Record<string, TableRef> {
  return Object.fromEntries(inputs.map((url) => [url, { url, rows: 0 }]));
}

// A user's module may hold another copy of the class, so neither test uses instanceof.
export function isRelation(value: unknown): value is AnyRelation {
  return typeof value === 'object' && value !== null && 'inputs' in value && 'statement' in value;
}

export const isTable = (value: unknown): value is AnyTable => isRelation(value) && 'rowCount' in value;
