import type { JobLoaders } from '../job';

export const CLEANSE_JOBS: JobLoaders = {};
