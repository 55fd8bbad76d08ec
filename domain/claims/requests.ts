// The inputs and results of the claims workflows.
import { z } from 'zod';
import { accountSchema } from '../layout/account';
import { engineSchema, isoDateSchema, plainNameSchema } from '../pipeline/input';
import type { Dataset } from '../pipeline/tables';
import { loadSummarySchema } from './deliveries';
import type { Partner } from './partner';

export const ENVIRONMENTS = ['production', 'staging'] as const;

export const polishInputSchema = z.strictObject({
  partner: z.string(),
  /** For a load, the date of undated files. For a polish, the last delivery that counts. */
  shard: isoDateSchema.optional(),
  env: z.enum(ENVIRONMENTS).optional(),
  destinationProject: plainNameSchema.optional(),
  engine: engineSchema.optional(),
});
export type PolishInput = z.infer<typeof polishInputSchema>;

export const loadInputSchema = polishInputSchema.extend({
  from: z.string().min(1),
  allowPartial: z.boolean().optional(),
  /** Leave for the next run a delivery that is incomplete, or has a file that changed within this many seconds. */
  settleSeconds: z.number().min(0).optional(),
});
export type LoadInput = z.infer<typeof loadInputSchema>;

export const loadResultSchema = z.object({
  partner: z.string(),
  /** The files that this run read. A copy is ignored, and an unchanged file is as it was before. */
  files: z.array(loadSummarySchema.extend({ outcome: z.enum(['loaded', 'replaced', 'copy', 'unchanged']) })),
  /** Files that were loaded before, and not read again. */
  known: z.number(),
  account: accountSchema,
  warnings: z.array(z.string()),
  /** With `settleSeconds`, why each delivery that was left for the next run was left. */
  waiting: z.array(z.string()).optional(),
});
export type LoadResult = z.infer<typeof loadResultSchema>;

export type Environment = (typeof ENVIRONMENTS)[number];

export const projectOf = (partner: Partner, env: Environment = 'production'): string => partner.projects[env];
export const silverDataset = (partner: Partner, project: string): Dataset => ({
  project,
  name: 'silver_claims',
  owner: partner.name,
});
export const goldDataset = (partner: Partner, project: string): Dataset => ({
  project,
  name: 'gold_claims',
  owner: partner.name,
});
