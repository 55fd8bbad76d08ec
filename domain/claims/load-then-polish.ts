import type { Json } from '../objects';
import type { RunJob } from '../pipeline/job';

function foundNothing(load: Json): boolean {
  if (typeof load !== 'object' || load === null || Array.isArray(load)) return false;
  return load.known === 0 && Array.isArray(load.files) && load.files.length === 0;
}

/** The main job. The load checks the input, so this passes it on unread. */
export async function loadThenPolish(input: unknown, run: RunJob): Promise<{ load: Json; polish: Json }> {
  const given = typeof input === 'object' && input !== null ? Object.entries(input) : undefined;
  const only = (wanted: (field: string) => boolean): unknown =>
    given ? Object.fromEntries(given.filter(([field]) => wanted(field))) : input;

  // Silver stays in the partner's own project, wherever gold goes.
  const load = await run(
    'load',
    only((field) => field !== 'destinationProject'),
  );
  // A schedule may start before the first delivery is whole, and then there is nothing to polish.
  if (given?.some(([field, value]) => field === 'settleSeconds' && value !== undefined) && foundNothing(load))
    return { load, polish: null };
  // The shard dated the undated files. Gold is of the newest shard, also after a late, older delivery.
  const polish = await run(
    'polish',
    only((field) => ['partner', 'env', 'destinationProject', 'engine'].includes(field)),
  );
  return { load, polish };
}
