// The one record in which an entity's parts and its checkpoints move together.
import { z } from 'zod';
import { total } from '../objects';
import type { Dataset } from '../pipeline/tables';

const step = z.union([z.number(), z.string(), z.null()]);
const count = z.number();

/** `upTo` is the last batch that has rows in it. */
const partSchema = z.object({ url: z.string(), rows: count, upTo: count });
export type KeyedPart = z.infer<typeof partSchema>;

const checkpointSchema = z.object({
  /** The next offset of a partition, or the next byte of a file. */
  offset: count,
  file: z.object({ stamp: z.string(), records: count, checksum: count, isDone: z.boolean() }).optional(),
});
export type Checkpoint = z.infer<typeof checkpointSchema>;

export const entityStateSchema = z.object({
  format: z.literal(1),
  /** Tells this table from an earlier one in the same place, of which a worker may still hold an index. */
  id: z.string(),
  /** Rows are stored under these fields, so they cannot change. */
  keys: z.string(),
  batch: count,
  /** Names the attempt that stored the last batch. */
  commit: z.string(),
  entities: count,
  /** The keys that the parts hold: those of the entities, of deleted ones and of joined rows. */
  storedKeys: count,
  parts: z.array(partSchema),
  errorParts: z.array(partSchema),
  /** Parts that were merged into another. They stay a while, for whoever is still reading them. */
  retired: z.array(z.object({ url: z.string(), at: count })),
  checkpoints: z.record(z.string(), checkpointSchema),
  totals: z.record(z.string(), z.object({ read: count, applied: count, stale: count, skipped: count, errors: count })),
  truncates: z.array(z.tuple([z.string(), z.tuple([z.string(), z.number().nullable(), z.number()], step).readonly()])),
  columnOrders: z.array(z.tuple([z.string(), z.array(z.string())])),
  /** The last batch that each sink has been given. */
  delivered: z.record(z.string(), count),
  /** The batch that the engine's own views show, and since when. */
  shown: z.object({ batch: count, at: count }).optional(),
});
export type EntityState = z.infer<typeof entityStateSchema>;

export const emptyState = (id: string, keys: string): EntityState => ({
  format: 1,
  id,
  keys,
  batch: 0,
  commit: '',
  entities: 0,
  storedKeys: 0,
  parts: [],
  errorParts: [],
  retired: [],
  checkpoints: {},
  totals: {},
  truncates: [],
  columnOrders: [],
  delivered: {},
});

export const entityDataset = (name: string): Dataset => ({ project: '_shared', name: 'entities', owner: name });

const PARTS_PER_MERGE = 12;
const MOST_ROWS_PER_KEY = 3;
const ROWS_NOT_WORTH_A_MERGE = 10_000;

/**
 * The newest parts, where they are due to become one. A part joins a merge only once the later ones together are as
 * large, so a row is rewritten about log(n) times and a small batch never pays for a large table. All are merged
 * once most of their rows have been superseded, which takes twice as many changes as there are keys.
 */
export function partsToMerge(parts: readonly KeyedPart[], storedKeys = Infinity): KeyedPart[] {
  const mostRows = Math.max(storedKeys * MOST_ROWS_PER_KEY, ROWS_NOT_WORTH_A_MERGE);
  if (total(parts.map(({ rows }) => rows)) > mostRows) return [...parts];
  const first = parts.findIndex(({ rows }, index) => rows <= total(parts.slice(index + 1).map((later) => later.rows)));
  return first >= 0 && parts.length - first >= PARTS_PER_MERGE ? parts.slice(first) : [];
}
