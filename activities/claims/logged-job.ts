import { z } from 'zod';
import type { Partner } from '../../domain/claims/partner';
import { polishResultSchema } from '../../domain/claims/release';
import { loadResultSchema, polishInputSchema, projectOf } from '../../domain/claims/requests';
import { needsRenewal } from '../../domain/claims/runs';
import { InputError } from '../../domain/errors';
import type { Json } from '../../domain/objects';
import type { WorkContext } from '../context';
import type { Job } from '../job';
import { RunLog } from './run-log';

const placeSchema = z.object(polishInputSchema.shape).pick({ partner: true, env: true, destinationProject: true });
const paramsSchema = z.object({ run: z.string(), lastStep: z.string(), own: z.custom<Json>() });

/** Nothing where the input names no partner. The job itself then says what is wrong with it. */
function placeOf(input: unknown, { config }: WorkContext): { partner: Partner; project: string } | undefined {
  const given = placeSchema.safeParse(input).data;
  const partner = config.partners?.find(({ name }) => name === given?.partner);
  return partner && { partner, project: given?.destinationProject ?? projectOf(partner, given?.env) };
}

function noteOn(result: unknown): string {
  const polish = polishResultSchema.safeParse(result).data;
  if (polish) return `Release ${polish.release} ${polish.published ? 'published' : 'stands'}.`;
  const load = loadResultSchema.safeParse(result).data;
  const fresh = load?.files.filter(({ outcome }) => outcome === 'loaded' || outcome === 'replaced') ?? [];
  const { loaded = 0, rejected = 0 } = load?.account ?? {};
  const summary =
    fresh.length === 0 ? 'Nothing new.' : `New files: ${fresh.length}, rows: ${loaded}, rejects: ${rejected}.`;
  return [summary, ...(load?.warnings.slice(0, 5) ?? [])].join('\n');
}

/** A partner's job, with each of its runs in the run log. */
export function logged(kind: 'load' | 'polish', job: Job): Job {
  return {
    async plan(input, context) {
      const place = placeOf(input, context);
      if (!place) return job.plan(input, context);
      const log = new RunLog(place.partner, context);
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
      const log = new RunLog(place.partner, context);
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
