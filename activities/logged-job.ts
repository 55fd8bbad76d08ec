import { z } from 'zod';
import { needsRenewal } from '../domain/pipeline/runs';
import { InputError } from '../domain/errors';
import type { Json } from '../domain/objects';
import type { RunLog } from './run-log';
import type { WorkContext } from './context';
import type { Job } from './job';

export interface Logging {
  /** Nothing where the input names no owner. The job itself then says what is wrong with it. */
  readonly placeOf: (input: unknown, context: WorkContext) => { log: RunLog; project: string } | undefined;
  /** What the log says of a run that ended with this result. */
  readonly noteOn: (result: unknown) => string;
}

const paramsSchema = z.object({ run: z.string(), lastStep: z.string(), own: z.custom<Json>() });

/** A job with each of its runs in a run log. */
export function withRunLog(kind: string, job: Job, { placeOf, noteOn }: Logging): Job {
  return {
    async plan(input, context) {
      const place = placeOf(input, context);
      if (!place) return job.plan(input, context);
      const { log } = place;
      const run = await log.begin(kind, place.project);
      const plan = await log.recordingFailure(run, undefined, () => job.plan(input, context));
      const last = plan.nodes.at(-1);
      if (last) return { ...plan, params: { run: run.id, lastStep: last.name, own: plan.params } };
      await log.change(run, { state: 'done', note: noteOn(plan.result) });
      return plan;
    },

    async process(task, context) {
      const place = placeOf(task.input, context);
      const params = paramsSchema.safeParse(task.params).data;
      if (!place || !params) return job.process({ ...task, params: params ? params.own : task.params }, context);
      const { log } = place;
      const run = await log.read(params.run);
      if (!run || run.givenUp) throw new InputError('A prune took this run for dead. Start it again.');
      const step = task.node.name;
      if (run.retrying === step || needsRenewal(run)) await log.change(run, { state: 'running', note: '' });
      const output = await log.recordingFailure(run, step, () => job.process({ ...task, params: params.own }, context));
      if (step === params.lastStep) await log.change(run, { state: 'done', note: noteOn(output.result) });
      return output;
    },
  };
}
