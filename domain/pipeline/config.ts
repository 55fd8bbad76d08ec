import type { Pipeline } from './pipeline';

/** This job's part of `burnish.config.ts`. */
export interface PipelineConfig {
  /** Your own pipelines. One with a built-in pipeline's name takes its place. */
  readonly pipelines?: readonly Pipeline[];
}
