import type { Place } from '../../activities/claims/query';
import type { WorkContext } from '../../activities/context';
import type { Partner } from '../../domain/claims/partner';
import { findNamed } from '../../domain/config';
import { UsageError } from '../../domain/errors';
import { withPartner } from '../claims/partner';
import type { Invocation } from '../command';
import { withContext } from '../execute';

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
    const { partners = [] } = context.config;
    const results: T[] = [];
    for (const each of new Set(partners.map((partner) => partner.name)))
      results.push(await work(findNamed('partner', each, partners), context));
    return results;
  });
}
