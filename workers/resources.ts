import { setMaxListeners } from 'node:events';
import type { Resources, WorkContext } from '../activities/context';
import { Home } from '../adapters/storage/home';
import { Scratch } from '../adapters/storage/scratch';
import { removeAbandonedStaging } from '../adapters/storage/staging';
import { endpointFrom } from '../adapters/storage/urls';
import { Database } from '../adapters/warehouse/duckdb/database';
import { DuckdbEngine } from '../adapters/warehouse/duckdb/duckdb-engine';
import type { Engine } from '../adapters/warehouse/engine';
import { Warehouse } from '../adapters/warehouse/warehouse';
import type { EngineName } from '../domain/pipeline/input';
import { planTable } from '../domain/table-plans';
import { bigQuerySettings, type WarehouseConfig } from '../domain/warehouse-config';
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
    const scratch = await Scratch.open(settings.scratchFolder, () =>
      removeAbandonedStaging(settings.localFolder, { recursive: true }),
    );
    const database = await Database.open({ spillFolder: scratch.path('spill'), memory: settings.memory });
    return new ProcessResources(settings, home, scratch, database);
  }

  async work<T>(
    { engine = this.settings.engine, signal = new AbortController().signal }: Parameters<Resources['work']>[0],
    run: (context: WorkContext) => Promise<T>,
  ): Promise<T> {
    // Each stream of a step listens to its signal, and a step may have many open.
    setMaxListeners(0, signal);
    const { home, database } = this;
    const own = await this.settings.config();
    const config = { ...own, partners: [...(own.partners ?? []), ...BUILT_IN_PARTNERS] };
    return this.scratch.within(async (scratch) => {
      const warehouse = new Warehouse(home, await this.engineFor(engine, config), { signal, scratch });
      return run({ config, home, warehouse, database, scratch, signal });
    });
  }

  async close(): Promise<void> {
    this.database.close();
    await this.scratch.close();
  }

  private async engineFor(name: EngineName, { bigquery }: WarehouseConfig): Promise<Engine> {
    if (name === 'duckdb') return new DuckdbEngine(this.home, this.database);
    const project = process.env.BURNISH_BIGQUERY_PROJECT || bigquery?.project;
    const settings = bigQuerySettings({ ...bigquery, project }, endpointFrom('BIGQUERY_EMULATOR_HOST'));
    const { BigQueryEngine } = await import('../adapters/warehouse/bigquery/bigquery-engine');
    return new BigQueryEngine(settings, planTable, this.database);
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
