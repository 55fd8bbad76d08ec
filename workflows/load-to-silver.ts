import type { Json } from '../domain/objects';
import { jobRunner } from './run-job';

/** Loads each new file of a drop to silver. Input: `{"partner": "applecare", "from": "/data/applecare"}`. */
export function loadToSilver(input: unknown): Promise<Json> {
  return jobRunner()('load', input);
}
