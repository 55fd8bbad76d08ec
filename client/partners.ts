// How a command gets from a partner's name to the partner.
import type { Place } from '../activities/claims/query';
import type { WorkContext } from '../activities/context';
import type { Partner } from '../domain/claims/partner';
import { distinctByName, findNamed } from '../domain/config';
import { UsageError } from '../domain/errors';
import { describeIssues, plainNameSchema } from '../domain/pipeline/input';
import { BUILT_IN_PARTNERS } from '../partners';
import type { Settings } from '../workers/settings';
import type { Invocation } from './command';
import { withContext } from './execute';

/** For a command that needs a partner's definition, and neither the home nor an engine. */
export async function findPartner(settings: Settings, name: string): Promise<Partner> {
  const { partners = [] } = await settings.config();
  return findNamed('partner', name, [...partners, ...BUILT_IN_PARTNERS]);
}

/** Does some work for one partner in the command's own process. */
export function withPartner<T>(
  invocation: Invocation,
  name: string,
  place: Place,
  work: (partner: Partner, context: WorkContext) => Promise<T>,
): Promise<T> {
  const { error } = plainNameSchema.optional().safeParse(place.project);
  if (error) throw new UsageError(`--project: ${describeIssues(error)}.`);
  return withContext(invocation, (context) => work(findNamed('partner', name, context.config.partners), context));
}

/** Does some work for the partner that is named, or else for each in turn. */
export async function withPartners<T>(
  invocation: Invocation,
  name: string | undefined,
  place: Place,
  work: (partner: Partner, context: WorkContext) => Promise<T>,
): Promise<T[]> {
  if (name !== undefined) return [await withPartner(invocation, name, place, work)];
  if (place.project !== undefined) throw new UsageError('--project needs a partner.');
  return withContext(invocation, async (context) => {
    const results: T[] = [];
    for (const partner of distinctByName(context.config.partners)) results.push(await work(partner, context));
    return results;
  });
}
