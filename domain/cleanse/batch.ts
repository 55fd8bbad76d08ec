// What names a batch, where its output goes, and what is written about it.
import { z } from 'zod';
import { type IsoDate, isIsoDate } from '../dates';
import { engineSchema, isoDateSchema } from '../pipeline/input';

/** These become parts of a path. */
const pathNameSchema = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]{0,99}$/, 'expected letters, digits, ".", "-" and "_", starting with a letter or digit');

export const cleanseInputSchema = z.strictObject({
  source: z.string(),
  customer: pathNameSchema,
  batch: pathNameSchema,
  from: z.string().min(1),
  to: z.string().min(1),
  format: pathNameSchema.optional(),
  batchDate: isoDateSchema.optional(),
  /** For the `.done` file. */
  startedBy: z.string().optional(),
  command: z.string().optional(),
  engine: engineSchema.optional(),
});
export type CleanseInput = z.infer<typeof cleanseInputSchema>;

export const batchSchema = z.object({
  customer: z.string(),
  source: z.string(),
  activityType: z.string(),
  /** What `--format` names. In a stored record `format` is the record's own version. */
  layoutFormat: z.string(),
  batch: z.string(),
  batchDate: isoDateSchema.nullable(),
});
export type Batch = z.infer<typeof batchSchema>;
export type BatchName = Omit<Batch, 'source' | 'batchDate'>;

export const batchKey = ({ customer, activityType, layoutFormat, batch }: BatchName): string =>
  [customer, activityType, layoutFormat, batch].join('/');

/** The date in a batch id such as `weekly-20240105`. */
export function dateInBatchId(batch: string): IsoDate | null {
  const [, year, , month, day] = /(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?!\d)/.exec(batch) ?? [];
  const date = `${year}-${month}-${day}`;
  return isIsoDate(date) ? date : null;
}

const folderOf = (to: string, area: string, { customer, activityType, layoutFormat }: BatchName): string =>
  [to.replace(/\/+$/, ''), customer, area, activityType, layoutFormat].join('/');

export const cleansedUrl = (to: string, name: BatchName): string =>
  `${folderOf(to, 'cleansed', name)}/${name.batch}.parquet`;
export const errorsUrl = (to: string, name: BatchName): string => `${folderOf(to, 'error', name)}/${name.batch}.csv`;
/** Where the `.done` file goes when the drop is read-only. */
export const spareDoneFolder = (to: string, name: BatchName): string => folderOf(to, 'done', name);

/** The reverse of `cleansedUrl`. */
export function parseCleansedUrl(url: string): (BatchName & { readonly to: string }) | undefined {
  const path = /^(.*)\/([^/]+)\/cleansed\/([^/]+)\/([^/]+)\/([^/]+)\.parquet$/.exec(url.replaceAll('\\', '/'));
  const [, to = '', customer = '', activityType = '', layoutFormat = '', batch = ''] = path ?? [];
  return path ? { to, customer, activityType, layoutFormat, batch } : undefined;
}

/** Whether a file is one that a cleanse job wrote under `to`, which may lie inside the drop. */
export function isOutput(url: string, to: string): boolean {
  const path = url.slice(to.length).replaceAll('\\', '/');
  return url.startsWith(to) && /^\/[^/]+\/(cleansed|error)\/[^/]+\/[^/]+\/[^/]+\.(parquet|csv)$/.test(path);
}

/** Kept in the Parquet file's footer, so that the file alone says what it is, even with no rows. */
export const batchLabelSchema = batchSchema.extend({ format: z.literal(1), dropFolder: z.string() });
export type BatchLabel = z.infer<typeof batchLabelSchema>;

/** read = rowsIn + joined + skipped, and rowsIn = cleansed + errors. */
const countsSchema = z.object({
  read: z.number(),
  /** Lines that are no data, as the reader counts them. */
  skipped: z.number(),
  /** Rows of joined files that became part of other rows. */
  joined: z.number(),
  rowsIn: z.number(),
  cleansed: z.number(),
  errors: z.number(),
  /** Bad optional values in cleansed rows, by column. */
  blanked: z.record(z.string(), z.number()),
  /** Rows that found no partner, by the file that they are from. */
  unmatched: z.record(z.string(), z.number()),
});
export type Counts = z.infer<typeof countsSchema>;

export const inputFileSchema = z.object({ url: z.string(), sha256: z.string(), records: z.number() });

export const savedBatchSchema = z.object({
  inputs: z.array(inputFileSchema),
  cleansedFile: z.string(),
  errorsFile: z.string(),
  counts: countsSchema,
  /** The sum of the cleansed rows' amounts. */
  amount: z.string().nullable(),
  /** Changes whenever any cleansed row does. */
  checksum: z.string(),
  warnings: z.array(z.string()),
});
export type SavedBatch = z.infer<typeof savedBatchSchema>;

export const doneSchema = z.object({
  format: z.literal(1),
  ...batchSchema.shape,
  command: z.string(),
  from: z.string(),
  startedBy: z.string().nullable(),
  startedAt: z.string(),
  finishedAt: z.string(),
  ...savedBatchSchema.shape,
});
export type Done = z.infer<typeof doneSchema>;

export const cleanseResultSchema = doneSchema.omit({ format: true }).extend({ doneFile: z.string() });
export type CleanseResult = z.infer<typeof cleanseResultSchema>;

/** It is named after the run's start, so a step that is tried again writes the same file. */
export function doneFileName({ batch, startedAt }: Done): string {
  return `${batch}_${startedAt.slice(0, 10).replaceAll('-', '')}_${Date.parse(startedAt)}.done`;
}
