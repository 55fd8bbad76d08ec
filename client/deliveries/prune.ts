import { prunePartner, type Pruned, type PruneOptions } from '../../activities/claims/prune';
import { prunePipeline, type PrunedPipeline } from '../../activities/pipelines/prune';
import { pipelinesOf } from '../../activities/pipelines/registry';
import { distinctByName, findNamed } from '../../domain/config';
import { UsageError } from '../../domain/errors';
import type { Invocation } from '../command';
import { withContext } from '../execute';
import { counted } from '../text';

type Outcome = Pruned | PrunedPipeline;

const releasesIn = (outcome: Outcome): number => ('releases' in outcome ? outcome.releases : 0);
const isNews = (outcome: Outcome): boolean =>
  outcome.busySince !== null || releasesIn(outcome) + outcome.tables + outcome.parts > 0;

function describe(outcome: Outcome, { dryRun }: PruneOptions): string {
  const { busySince, tables, parts, bytes } = outcome;
  const name = 'partner' in outcome ? outcome.partner : `The pipeline ${outcome.pipeline}`;
  if (busySince)
    return `${name}: left alone, as a run that started at ${busySince} has not ended. If it is dead, add --force.`;
  const releases = 'partner' in outcome ? `${counted(outcome.releases, 'release')}, ` : '';
  const size = bytes > 0 ? ` (${(bytes / 1e6).toFixed(1)} MB)` : '';
  const removed = `${releases}${counted(tables, 'table')} and ${counted(parts, 'part')}${size}`;
  return `${name}: ${dryRun ? 'would remove' : 'removed'} ${removed}.`;
}

export async function prune(invocation: Invocation, name: string | undefined, flags: PruneOptions): Promise<void> {
  if (flags.keep < 1) throw new UsageError('--keep must be at least 1: the current release always stays.');
  const partners: Pruned[] = [];
  const pipelines: PrunedPipeline[] = [];
  await withContext(invocation, async (context) => {
    const known = { partners: distinctByName(context.config.partners), pipelines: pipelinesOf(context.config) };
    if (name !== undefined) findNamed<{ name: string }>('partner or pipeline', name, Object.values(known).flat());
    const isChosen = (each: { name: string }): boolean => name === undefined || each.name === name;
    for (const each of known.partners.filter(isChosen)) partners.push(await prunePartner(each, flags, context));
    for (const each of known.pipelines.filter(isChosen)) pipelines.push(await prunePipeline(each, flags, context));
  });
  const isListed = (outcome: Outcome): boolean => name !== undefined || isNews(outcome);
  const lines = [...partners, ...pipelines].filter(isNews).map((outcome) => describe(outcome, flags));
  invocation.print(
    { dryRun: flags.dryRun ?? false, partners: partners.filter(isListed), pipelines: pipelines.filter(isListed) },
    lines.join('\n') || 'There is nothing to remove.',
  );
}
