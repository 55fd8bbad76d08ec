/** This job's part of `burnish.config.ts`. */
export interface PipelineConfig {}
