import type { Warehouse } from '../../adapters/warehouse/warehouse';
import type { Partner } from '../../domain/claims/partner';
import type { Release } from '../../domain/claims/release';
import { pick } from '../../domain/objects';
import { lagOf, type LagSummary, type Trend, trendOf } from '../../domain/report/figures';
import {
  claimsByLag,
  membersByMonth,
  paidByMonth,
  type RejectCount,
  rejectsByReason,
} from '../../domain/report/queries';
import type { Values } from '../../domain/sql/row';
import { ledgerOf, releasesOf, stoppedReleasesOf } from '../claims/records';
import { RunLog } from '../run-log';
import type { WorkContext } from '../context';
import { fillOf, type TableFill } from './findings';
import { goldOf, noRelease } from '../claims/current-release';

export interface Figures {
  readonly trend: Trend;
  readonly lag?: LagSummary;
  readonly fill: readonly TableFill[];
  readonly rejects: readonly Values<RejectCount>[];
}

/** All that the page shows. */
export interface Report {
  readonly project: string;
  /** The newest polish: the current release, or a later one that was stopped. */
  readonly run: Release;
  /** The release that readers see. */
  readonly current?: number;
  readonly figures: Figures;
  readonly refused: readonly { readonly shard: string; readonly file: string; readonly failure?: string }[];
  /** The dates of deliveries that are in silver, and later than the run's last. */
  readonly laterShards: readonly string[];
}

async function figuresOf(run: Release, warehouse: Warehouse): Promise<Figures> {
  const gold = await goldOf(warehouse, run);
  const rejecting = [...new Set(run.loads.filter(({ account }) => account.rejected > 0).map(({ layout }) => layout))];
  return {
    trend: trendOf(
      await warehouse.rows(paidByMonth(), gold),
      await warehouse.rows(membersByMonth(), gold),
      run.inputs.shard,
    ),
    lag: lagOf(await warehouse.rows(claimsByLag(), gold)),
    fill: await fillOf(run, warehouse),
    rejects: rejecting.length > 0 ? await warehouse.rows(rejectsByReason(rejecting), run.inputs.tables) : [],
  };
}

/** A polish that finds the current release up to date writes no manifest, so only the run log knows of it. */
async function polishedSince(time: string, partner: Partner, project: string, context: WorkContext): Promise<boolean> {
  const engine = context.warehouse.engine.dialect.name;
  for await (const run of new RunLog(partner, context).newestFirst()) {
    if (run.startedAt < time) break;
    if (run.kind === 'polish' && run.state === 'done' && run.project === project && run.engine === engine) return true;
  }
  return false;
}

export async function gatherReport(partner: Partner, project: string, context: WorkContext): Promise<Report> {
  const { warehouse } = context;
  const current = await releasesOf(warehouse, partner, project).latest();
  const stopped = (await stoppedReleasesOf(warehouse, partner, project).latest())?.value;
  const isStopped =
    stopped &&
    stopped.createdAt > (current?.value.createdAt ?? '') &&
    !(await polishedSince(stopped.createdAt, partner, project, context));
  const run = isStopped ? stopped : current?.value;
  if (!run) throw noRelease(partner, project);

  const ledger = (await ledgerOf(warehouse, partner, run.inputs.silverProject).latest())?.value;
  return {
    project,
    run,
    current: current?.version,
    figures: await figuresOf(run, warehouse),
    refused: ledger?.refused.map((load) => pick(load, ['shard', 'file', 'failure'])) ?? [],
    laterShards: [...new Set(ledger?.loads.map(({ shard }) => shard))].filter((shard) => shard > run.inputs.shard),
  };
}
