import { z } from 'zod';
import { isoDateSchema } from '../pipeline/input';
import { tableRefSchema } from '../pipeline/tables';
import { type CheckResult, checkResultSchema } from './checks/check';
import { claimTotalsSchema } from './checks/totals';
import { loadSummarySchema } from './deliveries';
import { fileReconciliationSchema } from './reconcile/reconciliation';

/** What a polish reads, fixed when it starts. */
export const polishInputsSchema = z.object({
  shard: isoDateSchema,
  silverProject: z.string(),
  ledgerVersion: z.number(),
  memberIndexVersion: z.number(),
  /** Silver, rejects, rosters and the member index, by the names that queries use. */
  tables: z.record(z.string(), tableRefSchema),
  /** A hash of these tables, the partner's definition and the build. The same key gives the same gold. */
  key: z.string(),
});
export type PolishInputs = z.infer<typeof polishInputsSchema>;

/** A polish that built all the claims, and that later ones may amend. */
export const baseSchema = z.object({
  shard: isoDateSchema,
  /** A hash of the claims' SQL, the build, and the claim files up to the shard. */
  key: z.string(),
  /** Of those files. */
  rows: z.number(),
  tables: z.record(z.string(), tableRefSchema),
});
export type Base = z.infer<typeof baseSchema>;

/** What a polish's processors get: the base that it amends, or else what it needs to become one. */
export const polishParamsSchema = z.object({
  inputs: polishInputsSchema,
  amends: baseSchema.optional(),
  founds: baseSchema.omit({ tables: true }).optional(),
});
export type PolishParams = z.infer<typeof polishParamsSchema>;

const stepSchema = z.object({
  name: z.string(),
  label: z.string(),
  needs: z.array(z.string()),
  startedAt: z.number(),
  finishedAt: z.number(),
});

/** The manifest of a release. Its number is the version of the record that holds it. */
export const releaseSchema = z.object({
  format: z.literal(1),
  partner: z.string(),
  createdAt: z.string(),
  productVersion: z.string(),
  inputs: polishInputsSchema,
  tables: z.record(z.string(), tableRefSchema),
  /** This polish itself, or the one that it amended. */
  base: baseSchema.optional(),
  loads: z.array(loadSummarySchema),
  totals: z.array(claimTotalsSchema),
  reconciliation: z.array(fileReconciliationSchema),
  checks: z.array(checkResultSchema),
  /** Why it was not published. Empty in every release. */
  stoppedBy: z.array(z.string()),
  steps: z.array(stepSchema),
  /** The number of the earlier release that a rollback made current again. */
  restores: z.number().optional(),
  /** The keys of the releases that rollbacks took back. A polish with one of them publishes nothing. */
  undoes: z.array(z.string()).optional(),
});
export type Release = z.infer<typeof releaseSchema>;

export const polishResultSchema = z.object({
  partner: z.string(),
  project: z.string(),
  shard: z.string(),
  release: z.number(),
  /** False where nothing had changed, so that the release stands as it was. */
  published: z.boolean(),
  rows: z.record(z.string(), z.number()),
  rejected: z.number(),
  paid: z.record(z.string(), z.string().nullable()),
  warnings: z.array(z.string()),
});
export type PolishResult = z.infer<typeof polishResultSchema>;

export const describeCheck = ({ name, about, failing }: CheckResult): string => `${about}: ${failing} (${name})`;

export function polishResultOf(release: Release, number: number, project: string, published: boolean): PolishResult {
  const rollback = `Release ${number} is a rollback to release ${release.restores}. It stands until a file or a mapping changes.`;
  return {
    partner: release.partner,
    project,
    shard: release.inputs.shard,
    release: number,
    published,
    rows: Object.fromEntries(Object.entries(release.tables).map(([name, { rows }]) => [name, rows])),
    rejected: release.loads.reduce((sum, { account }) => sum + account.rejected, 0),
    paid: Object.fromEntries(release.totals.map(({ claimType, paid }) => [claimType, paid])),
    warnings: [
      ...(release.restores === undefined ? [] : [rollback]),
      ...release.checks.filter(({ failing }) => failing > 0).map(describeCheck),
    ],
  };
}
