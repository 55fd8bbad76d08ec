import {
  EMPTY_LEDGER,
  isSameFile,
  type Ledger,
  type Load,
  loadSchema,
  withLoads,
  withRefusals,
} from '../../domain/claims/deliveries';
import type { Partner } from '../../domain/claims/partner';
import type { LoadResult } from '../../domain/claims/requests';
import type { IsoDate } from '../../domain/dates';
import { InputError } from '../../domain/errors';
import { addAccounts } from '../../domain/layout/account';
import { compareText, groupBy, pick } from '../../domain/objects';
import type { ProcessorContext } from '../context';
import { checkManifests, type Listing } from './check-manifests';
import { ledgerOf } from './records';
import { showSilver } from './show';
import { seenTogether } from './sort-drop';

interface Options {
  readonly allowPartial: boolean;
  readonly known: number;
  readonly warnings: readonly string[];
  /** The names of the drop's files that match no layout. */
  readonly strangers: readonly string[];
  /** Given if a delivery that lacks a file is to wait for it: why others are waiting. */
  readonly waiting?: readonly string[];
}

interface Verdict {
  readonly accepted: Load[];
  readonly refused: Load[];
  readonly problems: string[];
  readonly waiting: string[];
  readonly warnings: string[];
}

/** A sentence for each required file that a delivery lacks. */
export function missingLayouts(
  partner: Partner,
  shard: IsoDate,
  files: readonly Pick<Load, 'layout' | 'shard'>[],
): string[] {
  return Object.entries(partner.layouts)
    .filter(([name, { required }]) => required && !files.some((file) => file.shard === shard && file.layout === name))
    .map(
      ([name, { pattern }]) => `The delivery of ${shard} lacks its ${name} file (${[pattern].flat().join(' or ')}).`,
    );
}

function clashOf(load: Load, arrivals: readonly Load[]): string | undefined {
  const other = arrivals.find((arrival) => isSameFile(load, arrival) && arrival.sha256 !== load.sha256);
  if (!other) return undefined;
  if (other.file === load.file) return `${load.file}: two different files in the drop have this name.`;
  return `${[load.file, other.file].sort().join(' and ')} are one file in two forms, and both would count. Remove one.`;
}

/** A delivery goes in whole or not at all, unless the caller settles for the files that are whole. */
function judgeDelivery(
  partner: Partner,
  ledger: Ledger,
  read: readonly Load[],
  listing: Listing,
  options: Options,
): Verdict {
  const shard = read[0]?.shard ?? '1970-01-01';
  const missing = [...missingLayouts(partner, shard, [...ledger.loads, ...read]), ...listing.missing];
  if (missing.length > 0 && options.waiting)
    return { accepted: [], refused: [], problems: [], waiting: missing, warnings: [] };

  const arrivals = read.map((load) => ({ ...load, failure: load.failure ?? listing.failures.get(load) }));
  const faultOf = (load: Load): string | undefined => load.failure ?? clashOf(load, arrivals);
  const problems = [...new Set([...arrivals.flatMap((load) => faultOf(load) ?? []), ...missing])];
  const whole = arrivals.filter(
    (load, index) => !faultOf(load) && arrivals.findIndex((other) => isSameFile(load, other)) === index,
  );
  const seenAs = seenTogether(read.map((load) => load.seenAs));
  return {
    accepted: problems.length === 0 || options.allowPartial ? whole : [],
    refused: arrivals.filter(({ failure }) => failure).map((load) => ({ ...load, seenAs })),
    problems,
    waiting: [],
    warnings: listing.warnings,
  };
}

function outcomeOf(load: Load, before: Ledger, after: Ledger): LoadResult['files'][number]['outcome'] {
  if (after.loads.find((other) => isSameFile(other, load))?.copyOf) return 'copy';
  const earlier = before.loads.find((other) => isSameFile(other, load));
  if (!earlier) return 'loaded';
  return earlier.sha256 === load.sha256 ? 'unchanged' : 'replaced';
}

/** Enters the files that were read in the ledger, in one step. Only then are they part of silver. */
export async function recordDeliveries(
  partner: Partner,
  project: string,
  options: Options,
  context: ProcessorContext,
): Promise<LoadResult> {
  const { warehouse, inputs } = context;
  const arrivals = Object.values(inputs)
    .map(({ result }) => loadSchema.parse(result))
    .sort((left, right) => compareText(left.shard + left.file, right.shard + right.file));
  let before = EMPTY_LEDGER;
  let verdicts: Verdict[] = [];
  const { value: after } = await ledgerOf(warehouse, partner, project).update(async (ledger = EMPTY_LEDGER) => {
    before = ledger;
    verdicts = [];
    const standing = ledger.loads.filter((load) => !arrivals.some((arrival) => isSameFile(arrival, load)));
    const everything = { loads: [...arrivals, ...standing], strangers: options.strangers };
    for (const delivery of groupBy(arrivals, ({ shard }) => shard).values()) {
      const listing = await checkManifests(partner, delivery, everything, warehouse);
      verdicts.push(judgeDelivery(partner, ledger, delivery, listing, options));
    }
    const accepted = verdicts.flatMap((verdict) => verdict.accepted);
    return withRefusals(
      withLoads(ledger, accepted),
      verdicts.flatMap(({ refused }) => refused),
    );
  });
  await showSilver(partner, project, context);

  const accepted = verdicts.flatMap((verdict) => verdict.accepted);
  const problems = verdicts.flatMap((verdict) => verdict.problems);
  if (problems.length > 0 && (!options.allowPartial || accepted.length + options.known === 0)) {
    const advice = options.allowPartial
      ? []
      : ['Nothing of a failed delivery was loaded. --allow-partial loads the files that are whole.'];
    throw new InputError([...problems.slice(0, 50), ...advice].join('\n'));
  }
  const files = accepted.map((load) => ({
    ...pick(load, ['layout', 'shard', 'file', 'account']),
    outcome: outcomeOf(load, before, after),
  }));
  const counted = files.filter(({ outcome }) => outcome === 'loaded' || outcome === 'replaced');
  return {
    partner: partner.name,
    files,
    known: options.known,
    account: addAccounts(counted.map(({ account }) => account)),
    warnings: [...problems, ...options.warnings, ...[...verdicts, ...accepted].flatMap(({ warnings }) => warnings)],
    ...(options.waiting && { waiting: [...options.waiting, ...verdicts.flatMap(({ waiting }) => waiting)] }),
  };
}
