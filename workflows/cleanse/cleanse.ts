import type { Json } from '../../domain/objects';
import { jobRunner } from '../run-job';

/**
 * Cleanses one batch of a source.
 * Input: `{"source": "call-center", "customer": "acme", "batch": "2024-01", "from": "/data/calls", "to": "/data/clean"}`.
 */
export function cleanse(input: unknown): Promise<Json> {
  return jobRunner()('cleanse', input);
}
