import { EMPTY_LEDGER, type Load, loadsInForce, type LoadSummary } from '../../domain/claims/deliveries';
import type { Partner } from '../../domain/claims/partner';
import { projectOf } from '../../domain/claims/requests';
import { isUnderWay, type Run } from '../../domain/pipeline/runs';
import { type Account, addAccounts } from '../../domain/layout/account';
import { compareText, groupBy, pick } from '../../domain/objects';
import type { WorkContext } from '../context';
import { allVersions } from './publish';
import { type Place, projectAt } from './query';
import { ledgerOf, releasesOf } from './records';
import { RunLog } from '../run-log';

export interface FileStatus extends Omit<LoadSummary, 'shard'> {
  /** `superseded` is a roster that a later one replaces, and `unused` a file of a layout that the partner has lost. */
  readonly state: 'loaded' | 'superseded' | 'unused' | 'copy' | 'refused';
  readonly failure?: string;
}

export interface PartnerStatus {
  readonly partner: string;
  readonly project: string;
  /** Each list has the newest first. */
  readonly deliveries: readonly { shard: string; inGold: boolean; account: Account; files: FileStatus[] }[];
  readonly runs: readonly (Pick<Run, 'kind' | 'startedAt' | 'updatedAt' | 'note'> & {
    state: Run['state'] | 'abandoned';
  })[];
  readonly releases: readonly {
    release: number;
    current: boolean;
    createdAt: string;
    shard: string;
    claims: Record<string, number>;
    paid: Record<string, string | null>;
    restores: number | null;
  }[];
}

async function latestRuns(
  partner: Partner,
  projects: readonly string[],
  limit: number,
  context: WorkContext,
): Promise<PartnerStatus['runs']> {
  const runs: Run[] = [];
  for await (const run of new RunLog(partner, context).newestFirst()) {
    if (runs.length >= limit) break;
    if (projects.includes(run.project) && run.engine === context.warehouse.engine.dialect.name) runs.push(run);
  }
  return runs.map((run) => ({
    ...pick(run, ['kind', 'startedAt', 'updatedAt', 'note']),
    state: run.state === 'running' && !isUnderWay(run) ? 'abandoned' : run.state,
  }));
}

export async function statusOf(
  partner: Partner,
  place: Place,
  runLimit: number,
  context: WorkContext,
): Promise<PartnerStatus> {
  const { warehouse } = context;
  const project = projectAt(partner, place);
  const releases = (await allVersions(releasesOf(warehouse, partner, project))).reverse();
  const current = releases[0]?.value;
  // A project that gold was only sent to has no silver of its own.
  const own = await ledgerOf(warehouse, partner, project).latest();
  const silverProject = own ? project : (current?.inputs.silverProject ?? projectOf(partner, place.env));
  const ledger = (own ?? (await ledgerOf(warehouse, partner, silverProject).latest()))?.value ?? EMPTY_LEDGER;
  const polished =
    current && (await ledgerOf(warehouse, partner, current.inputs.silverProject).at(current.inputs.ledgerVersion));

  const identity = ({ layout, shard, sha256 }: Load): string => `${layout}/${shard}/${sha256}`;
  const inGold = new Set(polished?.loads.filter(({ shard }) => current && shard <= current.inputs.shard).map(identity));
  const inForce = new Set(
    Object.entries(partner.layouts).flatMap(([name, layout]) => loadsInForce(ledger, name, layout)),
  );
  const stateOf = (load: Load): FileStatus['state'] => {
    if (load.failure) return 'refused';
    if (load.copyOf) return 'copy';
    if (inForce.has(load)) return 'loaded';
    return Object.hasOwn(partner.layouts, load.layout) ? 'superseded' : 'unused';
  };
  const deliveries = Array.from(
    groupBy([...ledger.loads, ...ledger.refused], ({ shard }) => shard),
    ([shard, loads]) => {
      const counted = loads.filter((load) => !load.failure && !load.copyOf);
      return {
        shard,
        inGold: counted.length > 0 && counted.every((load) => inGold.has(identity(load))),
        account: addAccounts(counted.map(({ account }) => account)),
        files: loads.map((load) => ({ ...pick(load, ['layout', 'file', 'account', 'failure']), state: stateOf(load) })),
      };
    },
  );

  return {
    partner: partner.name,
    project,
    deliveries: deliveries.sort((left, right) => compareText(right.shard, left.shard)),
    runs: await latestRuns(partner, [project, silverProject], runLimit, context),
    releases: releases.map(({ version, value }) => ({
      release: version,
      current: value === current,
      createdAt: value.createdAt,
      shard: value.inputs.shard,
      claims: Object.fromEntries(value.totals.map(({ claimType, claims }) => [claimType, claims])),
      paid: Object.fromEntries(value.totals.map(({ claimType, paid }) => [claimType, paid])),
      restores: value.restores ?? null,
    })),
  };
}
