import type { Resources } from '../activities/context';
import { createJobSteps } from '../activities/job-steps';
import { type JobProgress, type RunJob, runJob } from '../domain/pipeline/job';
import { STEPS_AT_ONCE } from './limits';

interface DirectOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (jobs: readonly JobProgress[]) => void;
}

/** Runs jobs through the same scheduler and steps as a workflow does, without Temporal and so without retries. */
export function directRunner(
  resources: Resources,
  { signal = new AbortController().signal, onProgress }: DirectOptions = {},
): RunJob {
  const { planJob, runStep } = createJobSteps(resources);
  const jobs: JobProgress[] = [];
  return (kind, input) => {
    const position = jobs.length;
    return runJob(
      { kind, input },
      {
        concurrency: STEPS_AT_ONCE,
        plan: (request) => planJob(request, signal),
        process: (task) => runStep(task, signal),
        report(progress) {
          jobs[position] = progress;
          onProgress?.(jobs);
        },
      },
    );
  };
}
