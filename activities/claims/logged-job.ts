// The claims job's entries in a partner's run log.
import { z } from 'zod';
import { polishResultSchema } from '../../domain/claims/release';
import { loadResultSchema, polishInputSchema, projectOf } from '../../domain/claims/requests';
import type { WorkContext } from '../context';
import type { Job } from '../job';
import { type Logging, withRunLog } from '../logged-job';
import { RunLog } from '../run-log';

const placeSchema = z.object(polishInputSchema.shape).pick({ partner: true, env: true, destinationProject: true });

function placeOf(input: unknown, context: WorkContext): ReturnType<Logging['placeOf']> {
  const given = placeSchema.safeParse(input).data;
  const partner = context.config.partners?.find(({ name }) => name === given?.partner);
  if (!given || !partner) return undefined;
  return { log: new RunLog(partner, context), project: given.destinationProject ?? projectOf(partner, given.env) };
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

export const logged = (kind: 'load' | 'polish', job: Job): Job => withRunLog(kind, job, { placeOf, noteOn });
