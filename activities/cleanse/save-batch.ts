import { labelBatchFile, totalsOfBatchFile } from '../../adapters/cleanse/batch-file';
import { writeDoneFile } from '../../adapters/cleanse/done-file';
import { writeTable } from '../../adapters/files/write-table';
import { storeFor } from '../../adapters/storage/store-for';
import { fileNameOf } from '../../adapters/storage/urls';
import type { Warehouse } from '../../adapters/warehouse/warehouse';
import {
  type CleanseResult,
  cleansedUrl,
  type Counts,
  type Done,
  errorsUrl,
  type SavedBatch,
  spareDoneFolder,
} from '../../domain/cleanse/batch';
import { cleanseModels } from '../../domain/cleanse/models';
import { BLANKED, errors, tally, UNMATCHED } from '../../domain/cleanse/outputs';
import { MAIN } from '../../domain/cleanse/source';
import { InputError } from '../../domain/errors';
import { addAccounts } from '../../domain/layout/account';
import { omit } from '../../domain/objects';
import type { Dataset, Tables } from '../../domain/pipeline/tables';
import type { WorkContext } from '../context';
import { dropTable } from '../drop-table';
import type { LoadedBatchFile } from './load-batch-file';
import type { Run, RunParams } from './run';

const MAX_WARNINGS = 50;

function countsStartingWith(prefix: string, counts: Readonly<Record<string, number | null>>): Record<string, number> {
  return Object.fromEntries(
    Object.entries(counts).flatMap(([name, count]) =>
      count && name.startsWith(prefix) ? [[name.slice(prefix.length), count]] : [],
    ),
  );
}

/** Counts the rows, and writes nothing unless every one that was read is among them. */
export async function saveBatch(
  { input, source, batch }: Run,
  { dropFolder }: RunParams,
  { files, tables, warnings }: { files: readonly LoadedBatchFile[]; tables: Tables; warnings: readonly string[] },
  context: WorkContext,
): Promise<SavedBatch> {
  const { warehouse, scratch } = context;
  const models = cleanseModels(source, batch);
  const tallied = await warehouse.row(tally(source, models.cleansed.table), tables);
  const mapped = await warehouse.download(models.activities.table, tables);
  const { read, skipped } = addAccounts(files.map(({ account }) => account));
  const main = addAccounts(files.filter(({ kind }) => kind === MAIN).map(({ account }) => account));
  const rowsIn = tallied.rows_in ?? 0;
  const failed = tallied.errors ?? 0;
  if (tallied.main_rows !== main.read - main.skipped || rowsIn !== mapped.rows + failed) {
    throw new InputError(`The rows of the batch ${batch.batch} do not add up, so nothing was written.`);
  }

  const cleansedFile = cleansedUrl(input.to, batch);
  const errorsFile = errorsUrl(input.to, batch);
  const path = scratch.path('parquet');
  await labelBatchFile(mapped.path, { format: 1, ...batch, dropFolder }, path, context);
  const { rows, amount, checksum } = await totalsOfBatchFile(path, context);
  const counts: Counts = {
    read,
    skipped,
    joined: read - skipped - rowsIn,
    rowsIn,
    cleansed: rows,
    errors: await writeTable(
      errors(source, models.cleansed.table),
      tables,
      { url: errorsFile, format: 'csv' },
      context,
    ),
    blanked: countsStartingWith(BLANKED, tallied),
    unmatched: countsStartingWith(UNMATCHED, tallied),
  };
  await (await storeFor(cleansedFile)).moveIn(path, cleansedFile);

  const noneLeft =
    rows > 0 ? [] : [rowsIn > 0 ? 'Every row failed. The errors file says why.' : 'The batch has no rows.'];
  const empty = files
    .filter(({ account }) => rowsIn > 0 && account.read === account.skipped)
    .map(({ input: { url } }) => `${fileNameOf(url)} has no rows.`);
  return {
    inputs: files.map((file) => file.input),
    cleansedFile,
    errorsFile,
    counts,
    amount,
    checksum,
    warnings: [...noneLeft, ...empty, ...warnings, ...files.flatMap((file) => file.warnings)].slice(0, MAX_WARNINGS),
  };
}

async function clearWorkTables(dataset: Dataset, warehouse: Warehouse): Promise<void> {
  const { home } = warehouse;
  const folder = warehouse.folderOf(dataset);
  for (const url of await home.list(`${folder}/tables`)) await dropTable({ url }, warehouse);
  for (const path of await home.list(folder)) await home.store.remove(home.urlOf(path));
}

export async function finishBatch(
  { input, batch, dataset }: Run,
  { startedAt, dropFolder }: RunParams,
  saved: SavedBatch,
  { warehouse }: WorkContext,
): Promise<CleanseResult> {
  await clearWorkTables(dataset, warehouse);
  const done: Done = {
    format: 1,
    ...batch,
    command: input.command ?? `cleanse ${JSON.stringify(input)}`,
    from: input.from,
    startedBy: input.startedBy ?? null,
    startedAt,
    finishedAt: new Date().toISOString(),
    ...saved,
  };
  const doneFile = await writeDoneFile(done, dropFolder, spareDoneFolder(input.to, batch));
  return { ...omit(done, ['format']), doneFile };
}
