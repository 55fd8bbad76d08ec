import type { Resources, WorkContext } from '../activities/context';
import { Home } from '../adapters/storage/home';
import { Scratch } from '../adapters/storage/scratch';
import { Database } from '../adapters/warehouse/duckdb/database';
import { DuckdbEngine } from '../adapters/warehouse/duckdb/duckdb-engine';
import type { Engine } from '../adapters/warehouse/engine';
import { Warehouse } from '../adapters/warehouse/warehouse';
import { UsageError } from '../domain/errors';
import type { EngineName } from '../domain/pipeline/input';
import { BUILT_IN_PARTNERS } from '../partners';
import type { Settings } from './settings';

/** Wires the adapters together for one process. */
export class ProcessResources implements Resources {
  private constructor(
    readonly settings: Settings,
    private readonly home: Home,
    private readonly scratch: Scratch,
    private readonly database: Database,
  ) {}

  static async open(settings: Settings): Promise<ProcessResources> {
    const home = await Home.open(settings.home);
    const scratch = await Scratch.open(settings.scratchFolder);
    const database = await Database.open({ spillFolder: scratch.path('spill'), memory: settings.memory });
    return new ProcessResources(settings, home, scratch, database);
  }

  async work<T>(
    { engine = this.settings.engine, signal = new AbortController().signal }: Parameters<Resources['work']>[0],
    run: (context: WorkContext) => Promise<T>,
  ): Promise<T> {
    const { home, database } = this;
    const own = await this.settings.config();
    const config = { ...own, partners: [...(own.partners ?? []), ...BUILT_IN_PARTNERS] };
    return this.scratch.within((scratch) => {
      const warehouse = new Warehouse(home, this.engineFor(engine), { signal, scratch });
      return run({ config, home, warehouse, database, scratch, signal });
    });
  }

  async close(): Promise<void> {
    this.database.close();
    await this.scratch.close();
  }

  private engineFor(name: EngineName): Engine {
    if (name === 'duckdb') return new DuckdbEngine(this.home, this.database);
    throw new UsageError('This version compiles SQL for BigQuery, but does not run it there.');
  }
}

export async function withResources<T>(
  settings: Settings,
  use: (resources: ProcessResources) => Promise<T>,
): Promise<T> {
  const resources = await ProcessResources.open(settings);
  try {
    return await use(resources);
  } finally {
    await resources.close();
  }
}
