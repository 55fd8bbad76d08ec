import type { Place } from '../../activities/claims/query';
import type { WorkContext } from '../../activities/context';
import type { Partner } from '../../domain/claims/partner';
import { findNamed } from '../../domain/config';
import { UsageError } from '../../domain/errors';
import { describeIssues, plainNameSchema } from '../../domain/pipeline/input';
import type { Invocation } from '../command';
import { withContext } from '../execute';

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
