// The warehouse's batches, the cleansed files that they come from, and queries on them.
import type { StoredFile } from '../../adapters/storage/store';
import { storeFor } from '../../adapters/storage/store-for';
import { absoluteUrl } from '../../adapters/storage/urls';
import type { VersionedRecord } from '../../adapters/storage/versioned-record';
import type { ResultRow } from '../../adapters/warehouse/engine';
import type { Bindings, Warehouse } from '../../adapters/warehouse/warehouse';
import { ACTIVITY } from '../../domain/cleanse/activity';
import { type BatchName, parseCleansedUrl } from '../../domain/cleanse/batch';
import { allSources } from '../../domain/cleanse/formats';
import {
  ACTIVITY_DATASET,
  type ActivityLedger,
  activityLedgerSchema,
  type BatchFilter,
  type LoadedBatch,
  passes,
} from '../../domain/cleanse/loaded';
import { activityTypeOf } from '../../domain/cleanse/source';
import { activityViews, HISTORY } from '../../domain/cleanse/views';
import type { AnyModel } from '../../domain/pipeline/model';
import type { WorkContext } from '../context';

export const activityLedgerOf = (warehouse: Warehouse): VersionedRecord<ActivityLedger> =>
  warehouse.record(ACTIVITY_DATASET, 'batches', activityLedgerSchema);

export async function loadedBatches(warehouse: Warehouse): Promise<LoadedBatch[]> {
  return (await activityLedgerOf(warehouse).latest())?.value.batches ?? [];
}

/** Paths hold a source's activity type, which need not be its name. */
export function isWanted(name: BatchName, filter: BatchFilter, { config }: WorkContext): boolean {
  const source = allSources(config).find((known) => known.name === filter.source);
  return passes(name, { ...filter, source: source ? activityTypeOf(source) : filter.source });
}

export interface CleansedFile {
  readonly file: StoredFile;
  readonly name: BatchName;
}

/** The cleansed batches under a folder, or the one that is named. */
export async function listCleansed(from: string, filter: BatchFilter, context: WorkContext): Promise<CleansedFile[]> {
  const url = absoluteUrl(from);
  return (await (await storeFor(url)).list(url)).flatMap((file) => {
    const name = parseCleansedUrl(file.url);
    return name && isWanted(name, filter, context) ? [{ file, name }] : [];
  });
}

/** The views, and the rows that they read, as of one moment. */
export async function currentActivities(warehouse: Warehouse): Promise<{ models: AnyModel[]; tables: Bindings }> {
  const batches = await loadedBatches(warehouse);
  const history = await warehouse.union(
    HISTORY,
    batches.map(({ table }) => table),
    ACTIVITY,
  );
  return { models: activityViews(batches), tables: { [HISTORY]: history } };
}

export async function queryActivities(sql: string, { warehouse }: WorkContext): Promise<ResultRow[]> {
  const { models, tables } = await currentActivities(warehouse);
  const [rows = []] = await warehouse.query([sql], models, tables);
  return rows;
}
