import type { JobLoaders } from '../job';

export const PIPELINE_JOBS: JobLoaders = {
  pipeline: async () => (await import('./pipeline-job')).pipelineJob,
};
