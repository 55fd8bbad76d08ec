import { prunePartner, type Pruned, type PruneOptions } from '../../activities/claims/prune';
import { UsageError } from '../../domain/errors';
import type { Invocation } from '../command';
import { counted } from '../text';
import { withPartners } from '../partners';

function describe({ partner, busySince, releases, tables, parts, bytes }: Pruned, { dryRun }: PruneOptions): string {
  if (busySince)
    return `${partner}: left alone, as a run that started at ${busySince} has not ended. If it is dead, add --force.`;
  const size = bytes > 0 ? ` (${(bytes / 1e6).toFixed(1)} MB)` : '';
  const removed = `${counted(releases, 'release')}, ${counted(tables, 'table')} and ${counted(parts, 'part')}${size}`;
  return `${partner}: ${dryRun ? 'would remove' : 'removed'} ${removed}.`;
}

export async function prune(invocation: Invocation, name: string | undefined, flags: PruneOptions): Promise<void> {
  if (flags.keep < 1) throw new UsageError('--keep must be at least 1: the current release always stays.');
  const all = await withPartners(invocation, name, {}, (partner, context) => prunePartner(partner, flags, context));
  const partners = all.filter(({ busySince, releases, tables, parts }) => busySince ?? releases + tables + parts > 0);
  invocation.print(
    { dryRun: flags.dryRun ?? false, partners: name ? all : partners },
    partners.map((pruned) => describe(pruned, flags)).join('\n') || 'There is nothing to remove.',
  );
}
