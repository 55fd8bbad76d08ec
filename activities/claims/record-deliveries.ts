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
import { InputError } from '../../domain/errors';
import { addAccounts } from '../../domain/layout/account';
import { compareText, groupBy, pick } from '../../domain/objects';
import type { ProcessorContext } from '../context';
import { ledgerOf } from './records';

interface Options {
  readonly allowPartial: boolean;
  readonly known: number;
  readonly warnings: readonly string[];
}

interface Verdict {
  readonly accepted: Load[];
  readonly problems: string[];
}

/** A delivery goes in whole or not at all, unless the caller settles for the files that are whole. */
function judgeDelivery(partner: Partner, ledger: Ledger, arrivals: readonly Load[], allowPartial: boolean): Verdict {
  const shard = arrivals[0]?.shard;
  const clashes = arrivals.filter((load) =>
    arrivals.some((other) => isSameFile(load, other) && other.sha256 !== load.sha256),
  );
  const present = new Set(
    [...ledger.loads, ...arrivals].filter((load) => load.shard === shard).map(({ layout }) => layout),
  );
  const missing = Object.entries(partner.layouts).filter(([name, { required }]) => required && !present.has(name));
  const problems = new Set([
    ...arrivals.flatMap(({ failure }) => failure ?? []),
    ...clashes.map(({ file }) => `${file}: two different files in the drop have this name.`),
    ...missing.map(
      ([name, { pattern }]) => `The delivery of ${shard} lacks its ${name} file (${[pattern].flat().join(' or ')}).`,
    ),
  ]);
  const whole = arrivals.filter(
    (load, index) =>
      !load.failure && !clashes.includes(load) && arrivals.findIndex((other) => isSameFile(load, other)) === index,
  );
  return { accepted: problems.size === 0 || allowPartial ? whole : [], problems: [...problems] };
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
  { warehouse, inputs }: ProcessorContext,
): Promise<LoadResult> {
  const arrivals = Object.values(inputs)
    .map(({ result }) => loadSchema.parse(result))
    .sort((left, right) => compareText(left.shard + left.file, right.shard + right.file));
  let before = EMPTY_LEDGER;
  let verdicts: Verdict[] = [];
  const { value: after } = await ledgerOf(warehouse, partner, project).update((ledger = EMPTY_LEDGER) => {
    before = ledger;
    verdicts = [...groupBy(arrivals, ({ shard }) => shard).values()].map((loads) =>
      judgeDelivery(partner, ledger, loads, options.allowPartial),
    );
    return withRefusals(
      withLoads(
        ledger,
        verdicts.flatMap(({ accepted }) => accepted),
      ),
      arrivals.filter(({ failure }) => failure),
    );
  });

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
    warnings: [...problems, ...options.warnings, ...accepted.flatMap((load) => load.warnings)],
  };
}
