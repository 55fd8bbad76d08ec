import type { Json } from '../../domain/objects';
import { jobRunner } from '../run-job';

/** Loads cleansed batches into the `activity` table. Input: `{"from": "/data/clean"}`. */
export function loadActivities(input: unknown): Promise<Json> {
  return jobRunner()('load-activities', input);
}
