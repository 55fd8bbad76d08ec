import { loadThenPolish } from '../domain/claims/load-then-polish';
import type { Json } from '../domain/objects';
import { jobRunner } from './run-job';

/** Loads a drop, then polishes the newest shard. The input is that of `loadToSilver`. */
export function runPartner(input: unknown): Promise<Json> {
  return loadThenPolish(input, jobRunner());
}
