import type { AnyModel } from '../pipeline/model';
import type { Relation } from '../sql/relation';
import { type CheckCount, checkCounts, checksOf } from './checks/all';
import type { Check } from './checks/check';
import type { ClaimWork } from './polish/claims';
import { type Tally, tallyOf } from './reconcile/tally';
import type { Staging } from './staging';
import type { ClaimType } from './targets';

/** The queries that show whether gold can be published. */
export interface Proof {
  readonly models: readonly AnyModel[];
  readonly tallies: readonly { readonly type: ClaimType; readonly rows: Relation<Tally> }[];
  readonly checks: readonly Check[];
  readonly checkCounts: Relation<CheckCount>;
}

export function proofOf(staging: Staging, work: readonly ClaimWork[]): Proof {
  const tallies = work.map((claims) => ({ type: claims.type, ...tallyOf(staging, claims) }));
  const checks = checksOf(staging.partner, work);
  const counts = checkCounts(checks);
  return {
    models: [...tallies.flatMap(({ steps, tally }) => [...steps, tally]), counts],
    tallies: tallies.map(({ type, tally }) => ({ type, rows: tally.table })),
    checks,
    checkCounts: counts.table,
  };
}
