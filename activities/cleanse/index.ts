import type { JobLoaders } from '../job';

export const CLEANSE_JOBS: JobLoaders = {
  cleanse: async () => (await import('./cleanse-job')).cleanseJob,
  'load-activities': async () => (await import('./load-activities-job')).loadActivitiesJob,
};
