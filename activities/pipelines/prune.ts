// A pipeline's tables only carry rows between its processors and spare a rerun its work, so none has to stay.
import { total } from '../../domain/objects';
import { datasetOf, type Pipeline } from '../../domain/pipeline/pipeline';
import { storedTableSchema } from '../../domain/pipeline/tables';
import { RunLog } from '../run-log';
import type { WorkContext } from '../context';
import { type Garbage, pruneBetweenRuns, type PruneMode } from '../pruning';

export interface PrunedPipeline {
  readonly pipeline: string;
  /** When the run started for whose sake nothing was removed. */
  readonly busySince: string | null;
  readonly tables: number;
  readonly parts: number;
  /** Of the parts that are files in the home. */
  readonly bytes: number;
}

async function findGarbage(folder: string, { home }: WorkContext): Promise<Garbage & { bytes: number }> {
  const records = (await home.list(`${folder}/tables`)).filter((path) => path.endsWith('.json'));
  // The folder also holds the parts of attempts that crashed, and the tables also name parts that an engine keeps.
  const urls = new Set(await home.list(`${folder}/parts`));
  for (const path of records) {
    for (const { url } of (await home.read(path, storedTableSchema))?.parts ?? []) urls.add(url);
  }
  const sizes = (await home.store.list(home.urlOf(`${folder}/parts`), { literal: true })).map(({ size }) => size);
  return { records, parts: Array.from(urls, (url) => ({ url })), bytes: total(sizes) };
}

export async function prunePipeline(
  pipeline: Pipeline,
  mode: PruneMode,
  context: WorkContext,
): Promise<PrunedPipeline> {
  const folder = context.warehouse.folderOf(datasetOf(pipeline));
  const log = new RunLog(pipeline, context, 'pipelines');
  const nothing = { pipeline: pipeline.name, busySince: null, tables: 0, parts: 0, bytes: 0 };
  if ((await log.newestFirst().next()).done) return nothing;
  const found = await pruneBetweenRuns(log, mode, () => findGarbage(folder, context), context);
  if ('busySince' in found) return { ...nothing, ...found };
  return { ...nothing, tables: found.records.length, parts: found.parts.length, bytes: found.bytes };
}
