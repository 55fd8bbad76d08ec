// The batches that the warehouse holds, and the inputs and results of loading and checking them.
import { z } from 'zod';
import { groupBy } from '../objects';
import { engineSchema } from '../pipeline/input';
import { type Dataset, tableRefSchema } from '../pipeline/tables';
import { type BatchName, batchKey, batchSchema } from './batch';

export const ACTIVITY_DATASET: Dataset = { project: '_shared', name: 'activities', owner: 'all' };

export const loadedBatchSchema = batchSchema.extend({
  /** The Parquet file, and its stamp when it was read. */
  url: z.string(),
  stamp: z.string(),
  dropFolder: z.string(),
  checksum: z.string(),
  /** Its changes and deletes. */
  revisions: z.number(),
  table: tableRefSchema,
});
export type LoadedBatch = z.infer<typeof loadedBatchSchema>;

export const activityLedgerSchema = z.object({ format: z.literal(1), batches: z.array(loadedBatchSchema) });
export type ActivityLedger = z.infer<typeof activityLedgerSchema>;

const filterSchema = z.strictObject({
  customer: z.string().optional(),
  source: z.string().optional(),
  format: z.string().optional(),
  batch: z.string().optional(),
});
export type BatchFilter = z.infer<typeof filterSchema>;

/** `filter.source` stands for an activity type here, as that is what paths hold. */
export function passes(name: BatchName, { customer, source, format, batch }: BatchFilter): boolean {
  const pairs = [
    [customer, name.customer],
    [source, name.activityType],
    [format, name.layoutFormat],
    [batch, name.batch],
  ];
  return pairs.every(([wanted, actual]) => wanted === undefined || wanted === actual);
}

export const loadActivitiesInputSchema = filterSchema.extend({
  from: z.string().min(1),
  /** Stores the batches anew even if they have not changed, to mend a damaged warehouse. */
  reload: z.boolean().optional(),
  engine: engineSchema.optional(),
});
export type LoadActivitiesInput = z.infer<typeof loadActivitiesInputSchema>;

export const loadActivitiesResultSchema = z.object({
  /** The batches that this run read. */
  batches: z.array(batchSchema.extend({ rows: z.number(), outcome: z.enum(['loaded', 'replaced', 'unchanged']) })),
  /** Batches that were loaded before, and not read again. */
  known: z.number(),
  warnings: z.array(z.string()),
});
export type LoadActivitiesResult = z.infer<typeof loadActivitiesResultSchema>;

/** Changes and deletes depend on the order of batches, which without dates is only that of their ids. */
export function orderWarnings(all: readonly LoadedBatch[], fresh: readonly LoadedBatch[]): string[] {
  const freshKeys = new Set(fresh.map(batchKey));
  return [...groupBy(all, ({ customer, source }) => `${source} of ${customer}`)]
    .filter(([, batches]) => batches.length > 1 && batches.some((batch) => freshKeys.has(batchKey(batch))))
    .filter(
      ([, batches]) => batches.some(({ revisions }) => revisions > 0) && batches.some(({ batchDate }) => !batchDate),
    )
    .map(
      ([name]) =>
        `${name} has changes or deletes, and batches without a date. Those apply before any dated batch, in the order of their ids. If that is not the order in which they were issued, cleanse them with --batch-date.`,
    );
}
