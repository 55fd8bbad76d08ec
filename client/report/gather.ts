import { ledgerOf, releasesOf, stoppedReleasesOf } from '../../activities/claims/records';
import type { Warehouse } from '../../adapters/warehouse/warehouse';
import { GOLD } from '../../domain/claims/gold';
import type { Partner } from '../../domain/claims/partner';
import type { Release } from '../../domain/claims/release';
import { keysOf, mapValues, pick } from '../../domain/objects';
import { lagOf, type LagSummary, type Trend, trendOf } from '../../domain/report/figures';
import {
  claimsByLag,
  membersByMonth,
  paidByMonth,
  type RejectCount,
  rejectsByReason,
  valueCounts,
} from '../../domain/report/queries';
import type { Values } from '../../domain/sql/row';
import { goldOf, noRelease } from './release';

export interface TableFill {
  readonly table: string;
  readonly rows: number;
  /** How many rows have a value, by column. */
  readonly values: Readonly<Record<string, number>>;
}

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
  const fillOf = async (table: keyof typeof GOLD): Promise<TableFill> => {
    const rows = run.tables[table]?.rows ?? 0;
    const counts = rows > 0 ? await warehouse.row(valueCounts(table), gold) : {};
    return { table, rows, values: mapValues(counts, (count) => count ?? 0) };
  };
  const fill: TableFill[] = [];
  for (const table of keysOf(GOLD)) fill.push(await fillOf(table));
  return {
    trend: trendOf(
      await warehouse.rows(paidByMonth(), gold),
      await warehouse.rows(membersByMonth(), gold),
      run.inputs.shard,
    ),
    lag: lagOf(await warehouse.rows(claimsByLag(), gold)),
    fill,
    rejects: rejecting.length > 0 ? await warehouse.rows(rejectsByReason(rejecting), run.inputs.tables) : [],
  };
}

export async function gatherReport(partner: Partner, project: string, warehouse: Warehouse): Promise<Report> {
  const current = await releasesOf(warehouse, partner, project).latest();
  const stopped = (await stoppedReleasesOf(warehouse, partner, project).latest())?.value;
  const run = stopped && stopped.createdAt > (current?.value.createdAt ?? '') ? stopped : current?.value;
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
