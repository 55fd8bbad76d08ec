// Counts each batch afresh in the warehouse and in its Parquet file, and sets both beside what its .done file says.
import { type BatchTotals, inspectBatchFile } from '../../adapters/cleanse/batch-file';
import { findDoneFiles } from '../../adapters/cleanse/done-file';
import { storeFor } from '../../adapters/storage/store-for';
import { absoluteUrl } from '../../adapters/storage/urls';
import { ACTIVITY } from '../../domain/cleanse/activity';
import {
  type BatchLabel,
  type BatchName,
  batchKey,
  parseCleansedUrl,
  spareDoneFolder,
} from '../../domain/cleanse/batch';
import type { BatchFilter, LoadedBatch } from '../../domain/cleanse/loaded';
import { InputError, isInputError, messageOf } from '../../domain/errors';
import { toCents } from '../../domain/money';
import { compareText, pick } from '../../domain/objects';
import { count, sum } from '../../domain/sql/aggregates';
import { table } from '../../domain/sql/relation';
import type { WorkContext } from '../context';
import { isWanted, listCleansed, loadedBatches } from './loaded-batches';

export interface CheckRequest extends BatchFilter {
  /** Without it, only the batches that were loaded are checked. */
  readonly from?: string;
  /** A further place to look for `.done` files. */
  readonly done?: string;
}

export interface BatchCheck extends BatchName {
  /** The rows in each place. Null where the batch is not there. */
  readonly warehouse: number | null;
  readonly parquet: number | null;
  readonly done: number | null;
  readonly differences: readonly string[];
}

interface Figures {
  readonly rows: number;
  readonly amount: string | null;
  readonly checksum: string;
}

/** What was found, or why nothing was. */
type Found<T> = T | string;

async function inWarehouse(
  loaded: LoadedBatch | undefined,
  { warehouse, signal }: WorkContext,
): Promise<Found<Figures>> {
  if (!loaded) return 'not loaded';
  const totals = table('batch', ACTIVITY).groupBy(
    () => ({}),
    ({ amount }) => ({ row_count: count(), amount: sum(amount) }),
  );
  try {
    const { row_count, amount } = await warehouse.row(totals, { batch: loaded.table });
    return { rows: row_count ?? 0, amount, checksum: loaded.checksum };
  } catch (error) {
    signal.throwIfAborted();
    return `the warehouse's rows cannot be read (${messageOf(error)})`;
  }
}

async function inParquet(
  url: string,
  context: WorkContext,
): Promise<Found<{ label: BatchLabel; totals: BatchTotals }>> {
  const store = await storeFor(url);
  if (!(await store.stat(url))) return `${url} is missing`;
  try {
    return await context.scratch.within(async ({ folder }) =>
      inspectBatchFile(await store.localPath(url, folder), url, context),
    );
  } catch (error) {
    if (isInputError(error)) return error.message;
    throw error;
  }
}

function compare(name: string, figures: Found<Figures>, parquet: Found<Figures>): string[] {
  if (typeof figures === 'string') return [figures];
  if (typeof parquet === 'string') return [];
  if (figures.rows !== parquet.rows) return [`${name} has ${figures.rows} rows and the Parquet file ${parquet.rows}`];
  if (toCents(figures.amount) !== toCents(parquet.amount))
    return [`${name} and the Parquet file differ in their total amount`];
  return figures.checksum === parquet.checksum ? [] : [`${name} is of other rows than the Parquet file now has`];
}

async function checkBatch(
  { name, url, loaded }: { name: BatchName; url: string; loaded: LoadedBatch | undefined },
  request: CheckRequest,
  context: WorkContext,
): Promise<BatchCheck> {
  const warehouse = await inWarehouse(loaded, context);
  const file = await inParquet(url, context);
  const parquet = typeof file === 'string' ? file : file.totals;
  const to = parseCleansedUrl(url)?.to;
  const folders = [
    typeof file === 'string' ? loaded?.dropFolder : file.label.dropFolder,
    to === undefined ? undefined : spareDoneFolder(to, name),
    request.done && absoluteUrl(request.done),
  ].filter((folder) => folder !== undefined);
  const marker = (await findDoneFiles(name, folders)).at(-1)?.done;
  const done = marker ? { ...marker, rows: marker.counts.cleansed } : `no .done file in ${folders.join(' or ')}`;
  const addsUp = !marker || marker.counts.rowsIn === marker.counts.cleansed + marker.counts.errors;
  const rowsOf = (figures: Found<Figures>): number | null => (typeof figures === 'string' ? null : figures.rows);
  return {
    ...pick(name, ['customer', 'activityType', 'layoutFormat', 'batch']),
    warehouse: rowsOf(warehouse),
    parquet: rowsOf(parquet),
    done: rowsOf(done),
    differences: [
      ...(typeof parquet === 'string' ? [parquet] : []),
      ...compare('the warehouse', warehouse, parquet),
      ...compare('the .done file', done, parquet),
      ...(addsUp ? [] : ["the .done file's counts do not add up"]),
    ],
  };
}

export async function checkLoad(request: CheckRequest, context: WorkContext): Promise<BatchCheck[]> {
  const loaded = new Map((await loadedBatches(context.warehouse)).map((batch) => [batchKey(batch), batch]));
  const from = request.from === undefined ? undefined : absoluteUrl(request.from);
  const isFromThere = (url: string): boolean =>
    from === undefined || (url.startsWith(from) && /^([/\\]|$)/.test(url.slice(from.length)));
  const places = new Map<string, { name: BatchName; url: string }>();
  for (const [key, batch] of loaded) {
    if (isWanted(batch, request, context) && isFromThere(batch.url)) places.set(key, { name: batch, url: batch.url });
  }
  for (const { name, file } of from === undefined ? [] : await listCleansed(from, request, context)) {
    places.set(batchKey(name), { name, url: file.url });
  }
  if (places.size === 0) throw new InputError(`There is no such batch to check in ${from ?? 'the warehouse'}.`);
  const checks: BatchCheck[] = [];
  for (const [key, place] of [...places].sort(([left], [right]) => compareText(left, right))) {
    checks.push(await checkBatch({ ...place, loaded: loaded.get(key) }, request, context));
  }
  return checks;
}
