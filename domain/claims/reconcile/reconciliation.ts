import { z } from 'zod';
import { addMoney, fromCents, toCents } from '../../money';
import { compareText, groupBy, mapValues, total } from '../../objects';
import type { Values } from '../../sql/row';
import type { ClaimTotals } from '../checks/totals';
import type { LoadSummary } from '../deliveries';
import { CLAIM_TYPES, type ClaimType } from '../targets';
import type { Tally } from './tally';

const shareSchema = z.object({ rows: z.number(), paid: z.string() });
export type Share = z.infer<typeof shareSchema>;

const outcomesSchema = z.object({
  final: shareSchema,
  superseded: shareSchema,
  reversed: shareSchema,
  repeat: shareSchema,
  orphan: shareSchema,
});

/** One file's claims of one type: sent = the outcomes + rejected + skipped, in rows and in signed paid amounts. */
export const fileReconciliationSchema = z.object({
  claimType: z.enum(CLAIM_TYPES),
  layout: z.string(),
  shard: z.string(),
  file: z.string(),
  sent: shareSchema,
  outcomes: outcomesSchema,
  rejected: shareSchema,
  /** Repeated lines, lines without a claim, records that are no data, and those that the mapping leaves out. */
  skipped: shareSchema,
  /** What the file says and claim_version does not, and in how many versions. Anything but 0 stops the release. */
  unexplained: z.string(),
  mismatches: z.number(),
});
export type FileReconciliation = z.infer<typeof fileReconciliationSchema>;

export function reconcileFiles(
  claimType: ClaimType,
  tally: readonly Values<Tally>[],
  loads: readonly LoadSummary[],
): FileReconciliation[] {
  const byFile = groupBy(tally, ({ shard, file }) => `${shard}/${file}`);
  return loads
    .flatMap(({ layout, shard, file, account }) => {
      const rows = byFile.get(`${shard}/${file}`);
      if (!rows) return [];
      // A line's record counts where its file holds no headers.
      const counted = rows.some(({ header_rows }) => header_rows) ? 'header_rows' : 'line_rows';
      const share = (...fates: string[]): Share => {
        const own = rows.filter(({ fate }) => fates.includes(fate ?? ''));
        return { rows: total(own.map((row) => row[counted] ?? 0)), paid: addMoney(own.map((row) => row.paid)) };
      };
      const outcomes = mapValues(outcomesSchema.shape, (_, outcome) => share(outcome));
      // One record may be mapped to several claims, and then there are more rows in versions than were loaded.
      const leftOut = Math.max(0, account.loaded - total(Object.values(outcomes).map((outcome) => outcome.rows)));
      return {
        claimType,
        layout,
        shard,
        file,
        sent: { rows: account.read, paid: addMoney(rows.map((row) => row.paid)) },
        outcomes,
        rejected: { rows: account.rejected, paid: share('rejected').paid },
        skipped: { rows: account.skipped + leftOut, paid: share('skipped', 'unclaimed').paid },
        unexplained: addMoney(rows.map((row) => row.unexplained)),
        mismatches: total(rows.map((row) => row.mismatches ?? 0)),
      };
    })
    .sort((left, right) => compareText(left.shard + left.file, right.shard + right.file));
}

/** Why the figures cannot be trusted. Empty where every cent is explained. */
export function discrepancies(files: readonly FileReconciliation[], totals: readonly ClaimTotals[]): string[] {
  const inFiles = files
    .filter(({ mismatches }) => mismatches > 0)
    .map(
      ({ file, claimType, mismatches }) =>
        `${file}: the paid amount of ${mismatches} ${claimType} claim versions is not what the file says`,
    );
  const inTables = totals.flatMap(({ claimType, claims, paid, finalVersions, finalVersionsPaid, allVersionsPaid }) => {
    const outcomes = files
      .filter((file) => file.claimType === claimType)
      .flatMap((file) => Object.values(file.outcomes));
    const gap = toCents(addMoney(outcomes.map((outcome) => outcome.paid))) - toCents(allVersionsPaid);
    const problems = [
      gap !== 0n && `the files and claim_version differ by ${fromCents(gap)} in ${claimType} claims`,
      (claims !== finalVersions || toCents(paid) !== toCents(finalVersionsPaid)) &&
        `${claimType}_claim does not hold exactly the final versions`,
    ];
    return problems.filter((problem) => problem !== false);
  });
  return [...inFiles, ...inTables];
}
