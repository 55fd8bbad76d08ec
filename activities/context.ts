import type { Home } from '../adapters/storage/home';
import type { Scratch } from '../adapters/storage/scratch';
import type { Database } from '../adapters/warehouse/duckdb/database';
import type { Warehouse } from '../adapters/warehouse/warehouse';
import type { BurnishConfig } from '../domain/config';
import type { Outputs } from '../domain/pipeline/graph';
import type { EngineName } from '../domain/pipeline/input';

/** What one attempt at a piece of work has to hand. */
export interface WorkContext {
  /** The user's configuration, with the built-in partners after their own. */
  readonly config: BurnishConfig;
  readonly home: Home;
  readonly warehouse: Warehouse;
  /** The worker's own DuckDB, which reads files whichever engine holds the warehouse. */
  readonly database: Database;
  /** Removed when the attempt ends. */
  readonly scratch: Scratch;
  readonly signal: AbortSignal;
}

export interface ProcessorContext extends WorkContext {
  /** The outputs of the processors that this one needs. */
  readonly inputs: Outputs;
}

/** What a process keeps open between pieces of work. Activities are closures over it. */
export interface Resources {
  work<T>(
    options: { readonly engine?: EngineName; readonly signal?: AbortSignal },
    run: (context: WorkContext) => Promise<T>,
  ): Promise<T>;
}
