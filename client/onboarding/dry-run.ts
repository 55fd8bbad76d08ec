// The real load and polish, in a temporary home.
import { tmpdir } from 'node:os';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { currentSilver } from '../../activities/claims/query';
import { ledgerOf, releasesOf, stoppedReleasesOf } from '../../activities/claims/records';
import { fillOf, groupRejects, type RejectGroup, type TableFill } from '../../activities/reporting/findings';
import type { LoadSummary } from '../../domain/claims/deliveries';
import type { Partner } from '../../domain/claims/partner';
import { describeCheck } from '../../domain/claims/release';
import { loadResultSchema, projectOf } from '../../domain/claims/requests';
import { allRejects } from '../../domain/claims/views';
import type { IsoDate } from '../../domain/dates';
import { isInputError } from '../../domain/errors';
import { pick } from '../../domain/objects';
import { directRunner } from '../../workers/direct';
import { withResources } from '../../workers/resources';
import type { Settings } from '../../workers/settings';
import type { Invocation } from '../command';

export interface DryRun {
  /** Why a real run would refuse a delivery. */
  readonly refusals: readonly string[];
  /** Why it would publish nothing. */
  readonly stoppedBy: readonly string[];
  readonly files: readonly LoadSummary[];
  /** Where the files are not as the layouts say, short of a refusal. */
  readonly drift: readonly string[];
  readonly rejects: readonly RejectGroup[];
  readonly gold: readonly TableFill[];
  readonly paid: Readonly<Record<string, string | null>>;
  readonly warnings: readonly string[];
}

/** Settings whose home is a private folder that is removed afterwards, since it holds patients' data. */
export async function withTemporaryHome<T>(
  { settings }: Invocation,
  work: (settings: Settings) => Promise<T>,
): Promise<T> {
  const home = await mkdtemp(join(tmpdir(), 'burnish-dry-run-'));
  try {
    return await work({ ...settings, home, localFolder: home, scratchFolder: join(home, 'scratch'), engine: 'duckdb' });
  } finally {
    await rm(home, { recursive: true, force: true, maxRetries: 2 });
  }
}

/** The lines of the reason for which some work fails, and none if it does not. */
async function faultsOf(work: Promise<unknown>): Promise<string[]> {
  try {
    await work;
    return [];
  } catch (error) {
    if (!isInputError(error) || error.name === 'UsageError') throw error;
    return error.message.split('\n');
  }
}

export async function dryRun(
  temporary: Settings,
  partner: Partner,
  drop: { readonly from: string; readonly shard?: IsoDate },
  signal: AbortSignal,
): Promise<DryRun> {
  const own = await temporary.config();
  let inUse = partner;
  return withResources(
    { ...temporary, config: () => Promise.resolve({ ...own, partners: [inUse] }) },
    async (resources) => {
      const run = directRunner(resources, { signal });
      let notes: readonly string[] = [];
      const load = async (allowPartial: boolean): Promise<void> => {
        notes = loadResultSchema.parse(await run('load', { partner: partner.name, ...drop, allowPartial })).warnings;
      };
      const refusals = (await faultsOf(load(false))).filter((line) => !line.includes('--allow-partial'));
      // What can be read is still taken to gold, so that one dry run shows every problem.
      if (refusals.length > 0) inUse = { ...partner, maxRejectShare: 1 };
      const hasSilver = refusals.length === 0 || (await faultsOf(load(true))).length === 0;
      const failure = hasSilver ? await faultsOf(run('polish', { partner: partner.name })) : [];

      return resources.work({ signal }, async (context) => {
        const place = [context.warehouse, partner, projectOf(partner)] as const;
        const { loads = [] } = (await ledgerOf(...place).latest())?.value ?? {};
        const release = (await (failure.length > 0 ? stoppedReleasesOf : releasesOf)(...place).latest())?.value;
        return {
          refusals: refusals.map((line) => line.replace(/(?<=limit is \S+) .*/, '')),
          stoppedBy: failure.length > 0 ? (release?.stoppedBy ?? failure) : [],
          files: loads
            .filter(({ copyOf }) => !copyOf)
            .map((each) => pick(each, ['layout', 'shard', 'file', 'account'])),
          drift: [...new Set([...notes, ...loads.flatMap(({ warnings }) => warnings)])].filter(
            (line) => !refusals.includes(line),
          ),
          rejects: await groupRejects(
            allRejects(partner),
            await currentSilver(partner, {}, context),
            context.warehouse,
          ),
          gold: release ? await fillOf(release, context.warehouse) : [],
          paid: Object.fromEntries(release?.totals.map(({ claimType, paid }) => [claimType, paid]) ?? []),
          warnings: release?.checks.filter(({ failing, blocks }) => failing > 0 && !blocks).map(describeCheck) ?? [],
        };
      });
    },
  );
}
