import type { Job } from './job';

/** Every kind of batch job. Each is loaded when it is first asked for. */
export const JOBS: Readonly<Record<string, () => Promise<Job>>> = {
  load: async () => (await import('./claims/load-job')).loadJob,
  polish: async () => (await import('./claims/polish-job')).polishJob,
};
