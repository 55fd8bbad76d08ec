import type { Json } from '../domain/objects';
import { jobRunner } from './run-job';

/** Builds gold from silver and publishes it as one release. Input: `{"partner": "applecare"}`. */
export function polish(input: unknown): Promise<Json> {
  return jobRunner()('polish', input);
}
