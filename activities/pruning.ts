// What pruning a partner and pruning a pipeline have in common.
import { couldGoOn, isUnderWay, type Run } from '../domain/pipeline/runs';
import type { Part } from '../domain/pipeline/tables';
import type { RunLog } from './run-log';
import type { WorkContext } from './context';

export interface PruneMode {
  readonly dryRun?: boolean;
  /** Go ahead beside runs that have not ended. They fail at their next step. */
  readonly force?: boolean;
}

export interface Garbage {
  /** Paths in the home. Whatever refers to a thing stands before it. */
  readonly records: readonly string[];
  readonly parts: readonly Pick<Part, 'url'>[];
}

const RUNS_KEPT = 200;
const PARTS_AT_ONCE = 50;

/** Records go first, so a prune that is cut short leaves no table without its parts. */
async function remove(
  { records, parts }: Garbage,
  confirm: () => Promise<void>,
  { home, warehouse }: WorkContext,
): Promise<void> {
  for (const path of records) {
    await confirm();
    await home.store.remove(home.urlOf(path));
  }
  for (let start = 0; start < parts.length; start += PARTS_AT_ONCE) {
    await confirm();
    await warehouse.engine.remove(parts.slice(start, start + PARTS_AT_ONCE), warehouse.attempt);
  }
}

/** Removes what `find` gives while no run of the log can start. If one is under way, it gives that run's start instead. */
export function pruneBetweenRuns<Found extends Garbage>(
  log: RunLog,
  { dryRun, force }: PruneMode,
  find: () => Promise<Found>,
  context: WorkContext,
): Promise<Found | { readonly busySince: string }> {
  const prune = async (confirm?: () => Promise<void>): Promise<Found | { busySince: string }> => {
    const runs: Run[] = [];
    for await (const run of log.newestFirst()) runs.push(run);
    // A run may be using any table that an earlier one left, however old, so age cannot tell what is safe to remove.
    const busy = force ? undefined : runs.find(isUnderWay);
    if (busy) return { busySince: busy.startedAt };
    if (!confirm) return find();
    for (const run of runs.filter(couldGoOn)) await log.change(run, { givenUp: true });
    const garbage = await find();
    await remove(garbage, confirm, context);
    for (const run of runs.slice(RUNS_KEPT)) await log.remove(run);
    return garbage;
  };
  return dryRun ? prune() : log.whilePruning(prune);
}
