import { z } from 'zod';
import { UsageError } from '../domain/errors';
import { ownValue } from '../domain/objects';
import type { TimedOutput } from '../domain/pipeline/graph';
import { type EngineName, engineSchema } from '../domain/pipeline/input';
import type { JobPlan, JobRequest, ProcessorTask } from '../domain/pipeline/job';
import { unknownName } from '../domain/suggest';
import type { Resources } from './context';
import type { Job } from './job';
import { JOBS } from './jobs';
import { watchingSteps } from './pipelines/debug-steps';

/** The two steps of which every batch job is made, with or without Temporal. */
export interface JobSteps {
  readonly planJob: (request: JobRequest, signal: AbortSignal) => Promise<JobPlan>;
  readonly runStep: (task: ProcessorTask, signal: AbortSignal) => Promise<TimedOutput>;
}

/** The same, as a workflow sees them. */
export type JobActivities = {
  [Name in keyof JobSteps]: (input: Parameters<JobSteps[Name]>[0]) => ReturnType<JobSteps[Name]>;
};

function jobOf({ kind }: JobRequest): Promise<Job> {
  const load = ownValue(JOBS, kind);
  if (!load) throw new UsageError(unknownName('job', kind, Object.keys(JOBS)));
  return load();
}

function engineOf({ input }: JobRequest): EngineName | undefined {
  return z.object({ engine: engineSchema }).safeParse(input).data?.engine;
}

export function createJobSteps(resources: Resources): JobSteps {
  return {
    planJob: (request, signal) =>
      resources.work({ engine: engineOf(request), signal }, async (context) =>
        (await jobOf(request)).plan(request.input, context),
      ),

    runStep: (task, signal) =>
      resources.work({ engine: engineOf(task), signal }, async (context) => {
        const startedAt = Date.now();
        const output = await (
          await jobOf(task)
        ).process(task, watchingSteps({ ...context, inputs: task.inputs }, task));
        return { ...output, startedAt, finishedAt: Date.now() };
      }),
  };
}
