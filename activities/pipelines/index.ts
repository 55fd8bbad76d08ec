import type { JobLoaders } from '../job';

export const PIPELINE_JOBS: JobLoaders = {};
