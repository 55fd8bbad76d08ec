// What the warehouse remembers of each run, since Temporal forgets closed ones and `--direct` has no Temporal at all.
import { z } from 'zod';

export const runSchema = z.object({
  format: z.literal(1),
  /** Starts with the time, so that ids sort in the order of the runs. */
  id: z.string(),
  kind: z.string(),
  project: z.string(),
  engine: z.string(),
  startedAt: z.string(),
  updatedAt: z.string(),
  state: z.enum(['running', 'done', 'failed']),
  /** What it did, or why it failed. */
  note: z.string(),
  /** The step whose failure may yet be tried again. */
  retrying: z.string().optional(),
  /** A prune has gone ahead without this run, so the tables that it made may be gone. */
  givenUp: z.boolean().optional(),
});
export type Run = z.infer<typeof runSchema>;

const MINUTE_MS = 60_000;
/** A step may take 24 hours, and a run's record is renewed at most hourly. */
const LONGEST_SILENCE_MS = 25 * 60 * MINUTE_MS;
const LONGEST_RETRY_MS = 10 * MINUTE_MS;

const silenceOf = (run: Run): number => Date.now() - Date.parse(run.updatedAt);

export const needsRenewal = (run: Run): boolean => run.state === 'running' && silenceOf(run) > 60 * MINUTE_MS;

/** Whether another of its steps could start. A run that was killed looks the same, until it has been silent too long. */
export const couldGoOn = (run: Run): boolean => !run.givenUp && (run.state === 'running' || run.retrying !== undefined);

export function isUnderWay(run: Run): boolean {
  return couldGoOn(run) && silenceOf(run) < (run.state === 'running' ? LONGEST_SILENCE_MS : LONGEST_RETRY_MS);
}
