// What follows a step's batches: the engine's own views move on, and parts that nothing reads any more are deleted.
import { fileNameOf } from '../../adapters/storage/urls';
import { entityDataset } from '../../domain/entities/state';
import { viewsOf } from '../../domain/entities/tables';
import type { EntityTable } from './entity-table';

/** BigQuery lets a view change 1,500 times a day. */
const VIEWS_EVERY_MS = 120_000;
/** Far longer than a view lags, or than a query that began before a merge runs. */
const RETIRED_MS = 3_600_000;
/** No step runs this long, so a part that the record still does not list is that of a worker that was killed. */
const STRAY_MS = 25 * 3_600_000;

/** Makes `<entity>_dimension` and `<entity>_errors` where analysts can connect to the engine. */
export async function showViews(table: EntityTable, isRunOver: boolean): Promise<void> {
  const { warehouse } = table.context;
  if (!warehouse.engine.catalog) return;
  const state = await table.state();
  const { batch, shown } = state;
  if (!isRunOver && shown && (shown.batch === batch || Date.now() - shown.at < VIEWS_EVERY_MS)) return;
  await warehouse.showViews(entityDataset(table.entity.name), async () => ({
    models: viewsOf(table.entity),
    tables: table.bindings(await table.state()),
  }));
  await table.update((current = state) => ({ ...current, shown: { batch, at: Date.now() } }));
}

export async function sweep(table: EntityTable): Promise<void> {
  const { home, warehouse } = table.context;
  const now = Date.now();
  const folder = `${warehouse.folderOf(entityDataset(table.entity.name))}/parts`;
  const state = await table.state();
  const expired = new Set(state.retired.filter(({ at }) => at < now - RETIRED_MS).map(({ url }) => url));
  const spared = [...state.parts, ...state.errorParts, ...state.retired.filter(({ url }) => !expired.has(url))];
  // With no record, as in a home that is half restored, every part would pass for a stray one.
  const files = state.batch === 0 ? [] : await home.store.list(home.urlOf(folder), { literal: true });
  const stray = files
    .filter(({ modifiedAt }) => modifiedAt < now - STRAY_MS)
    .map(({ url }) => `${folder}/${fileNameOf(url)}`);

  const unneeded = [...new Set([...expired, ...stray])].filter((url) => !spared.some((part) => part.url === url));
  await warehouse.engine.remove(
    unneeded.map((url) => ({ url })),
    warehouse.attempt,
  );
  if (expired.size === 0) return;
  await table.update((current = state) => ({
    ...current,
    retired: current.retired.filter(({ url }) => !expired.has(url)),
  }));
}
