import type { JobLoaders } from './job';

/** Every kind of batch job. */
export const JOBS: JobLoaders = {
  load: async () => (await import('./claims/logged-job')).logged('load', (await import('./claims/load-job')).loadJob),
  polish: async () =>
    (await import('./claims/logged-job')).logged('polish', (await import('./claims/polish-job')).polishJob),
  cleanse: async () => (await import('./cleanse/cleanse-job')).cleanseJob,
  'load-activities': async () => (await import('./cleanse/load-activities-job')).loadActivitiesJob,
  pipeline: async () => (await import('./pipelines/pipeline-job')).pipelineJob,
};
