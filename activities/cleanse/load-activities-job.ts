// loadActivities: a processor for each new or changed batch, then one that puts them all in the table at once.
import { z } from 'zod';
import { copyModelColumns, inspectBatchFile } from '../../adapters/cleanse/batch-file';
import { dropFileSchema, withDropFile } from '../../adapters/files/drop';
import { fileNameOf } from '../../adapters/storage/urls';
import { ACTIVITY } from '../../domain/cleanse/activity';
import { batchKey, batchSchema, parseCleansedUrl } from '../../domain/cleanse/batch';
import {
  ACTIVITY_DATASET,
  type LoadActivitiesResult,
  loadActivitiesInputSchema,
  type LoadedBatch,
  loadedBatchSchema,
  orderWarnings,
} from '../../domain/cleanse/loaded';
import { HISTORY } from '../../domain/cleanse/views';
import { InputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import { compareText, groupBy, type Json } from '../../domain/objects';
import type { GraphNode } from '../../domain/pipeline/graph';
import { parseInput } from '../../domain/pipeline/input';
import type { ProcessorContext } from '../context';
import type { Job } from '../job';
import { activityLedgerOf, currentActivities, listCleansed, loadedBatches } from './loaded-batches';

/** The last processor's input travels in one payload, which Temporal caps at 2 MB. */
const MAX_NEW_BATCHES = 1000;

/** `reloadedAt` sets a reload's tables apart from those that it replaces, which hold the same rows. */
function loadBatch(node: GraphNode, reloadedAt: Json, context: ProcessorContext): Promise<LoadedBatch> {
  const { warehouse, scratch } = context;
  const file = dropFileSchema.parse(node.params);
  return withDropFile(file, scratch, async (path) => {
    const { label, totals } = await inspectBatchFile(path, file.url, context);
    const name = parseCleansedUrl(file.url);
    if (!name || batchKey(name) !== batchKey(label)) {
      throw new InputError(`${file.url} holds the batch ${batchKey(label)}. Move it back, or remove the copy.`);
    }
    const { checksum, revisions } = totals;
    const part = scratch.path('parquet');
    const target = {
      dataset: ACTIVITY_DATASET,
      name: HISTORY,
      key: fingerprint(checksum, reloadedAt),
      columns: ACTIVITY,
    };
    const table = await warehouse.adopt(part, await copyModelColumns(path, part, context), target);
    const { url, stamp } = file;
    return { ...batchSchema.parse(label), url, stamp, dropFolder: label.dropFolder, checksum, revisions, table };
  });
}

async function recordBatches(node: GraphNode, { inputs, warehouse }: ProcessorContext): Promise<LoadActivitiesResult> {
  const byKey = (left: LoadedBatch, right: LoadedBatch): number => compareText(batchKey(left), batchKey(right));
  const fresh = Object.values(inputs)
    .map(({ result }) => loadedBatchSchema.parse(result))
    .sort(byKey);
  const freshKeys = new Set(fresh.map(batchKey));
  let before = new Map<string, string>();
  const { value } = await activityLedgerOf(warehouse).update((ledger) => {
    if (ledger && fresh.length === 0) return ledger;
    const batches = ledger?.batches ?? [];
    before = new Map(batches.map((batch) => [batchKey(batch), batch.checksum]));
    return {
      format: 1,
      batches: [...batches.filter((batch) => !freshKeys.has(batchKey(batch))), ...fresh].sort(byKey),
    };
  });
  await warehouse.showViews(ACTIVITY_DATASET, () => currentActivities(warehouse));
  return {
    batches: fresh.map((batch) => {
      const checksum = before.get(batchKey(batch));
      const outcome = checksum === undefined ? 'loaded' : checksum === batch.checksum ? 'unchanged' : 'replaced';
      return { ...batchSchema.parse(batch), rows: batch.table.rows, outcome };
    }),
    known: z.number().parse(node.params),
    warnings: orderWarnings(value.batches, fresh),
  };
}

export const loadActivitiesJob: Job = {
  async plan(rawInput, context) {
    const input = parseInput(loadActivitiesInputSchema, rawInput, { from: '/data/clean' });
    const found = await listCleansed(input.from, input, context);
    if (found.length === 0) {
      throw new InputError(
        `No cleansed batch was found in ${input.from}. Give the folder that was the --to of burnish cleanse.`,
      );
    }
    for (const [key, [first, second]] of groupBy(found, ({ name }) => batchKey(name))) {
      if (first && second) throw new InputError(`The batch ${key} is both ${first.file.url} and ${second.file.url}.`);
    }
    const seen = new Set((await loadedBatches(context.warehouse)).map(({ url, stamp }) => `${url} ${stamp}`));
    const fresh = found.filter(({ file }) => input.reload || !seen.has(`${file.url} ${file.stamp}`));
    if (fresh.length > MAX_NEW_BATCHES) {
      throw new InputError(
        `${input.from} has ${fresh.length} new batches, and a run takes ${MAX_NEW_BATCHES}. Load them by --customer or --source.`,
      );
    }
    const loads = fresh.map(({ file, name }, index): GraphNode => ({
      name: `batch-${index + 1}`,
      label: `Load ${batchKey(name)}`,
      workflow: 'loadFile',
      needs: [],
      params: { ...file, name: fileNameOf(file.url) },
    }));
    const needs = loads.map(({ name }) => name);
    const record = { name: 'record', label: 'Record the batches', needs, params: found.length - fresh.length };
    return { label: 'Load activities', params: input.reload ? Date.now() : null, nodes: [...loads, record] };
  },

  async process({ node, params }, context) {
    const work = node.workflow === 'loadFile' ? loadBatch(node, params, context) : recordBatches(node, context);
    return { tables: {}, result: await work };
  },
};
