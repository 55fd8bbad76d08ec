import { type BurnishConfig, distinctByName } from '../../domain/config';
import type { Pipeline } from '../../domain/pipeline/pipeline';
import { studies } from '../studies/pipeline';

/** The user's pipelines, then the built-in ones that they leave room for. */
export function pipelinesOf({ pipelines = [] }: BurnishConfig): Pipeline[] {
  return distinctByName([...pipelines, studies]);
}
