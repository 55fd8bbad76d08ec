import type { Json } from '../domain/objects';
import { jobRunner } from './run-job';

/** Runs a built-in or a user's pipeline. Input: `{"pipeline": "studies", "options": {"from": "/data/study"}}`. */
export function runPipeline(input: unknown): Promise<Json> {
  return jobRunner()('pipeline', input);
}
