import type { Json } from '../objects';
import type { RunJob } from '../pipeline/job';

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
  // The shard dated the undated files. Gold is of the newest shard, also after a late, older delivery.
  const polish = await run(
    'polish',
    only((field) => ['partner', 'env', 'destinationProject', 'engine'].includes(field)),
  );
  return { load, polish };
}
