import { CLEANSE_JOBS } from './cleanse';
import type { JobLoaders } from './job';
import { PIPELINE_JOBS } from './pipelines';

/** Every kind of batch job. */
export const JOBS: JobLoaders = {
  load: async () => (await import('./claims/logged-job')).logged('load', (await import('./claims/load-job')).loadJob),
  polish: async () =>
    (await import('./claims/logged-job')).logged('polish', (await import('./claims/polish-job')).polishJob),
  ...CLEANSE_JOBS,
  ...PIPELINE_JOBS,
};
