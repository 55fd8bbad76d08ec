import type { Place } from '../../activities/claims/query';
import { type PartnerStatus, statusOf } from '../../activities/claims/status';
import { addMoney, withThousands } from '../../domain/money';
import { total } from '../../domain/objects';
import { withPartners } from '../partners';
import type { Invocation } from '../command';
import { indented, printable, tableSection } from '../text';

export type StatusFlags = Place & { readonly runs: number };

const time = (instant: string): string => instant.slice(0, 19).replace('T', ' ');

function describe({ partner, project, deliveries, runs, releases }: PartnerStatus): string {
  const refusals = deliveries.flatMap(({ files }) => files.flatMap(({ failure }) => failure ?? []));
  const failed = runs[0]?.state === 'failed' && runs[0].note.includes('\n') ? runs[0].note.split('\n') : [];
  return [
    project === partner ? partner : `${partner}, in the project ${project}`,
    tableSection(
      'Deliveries',
      ['date', 'files', 'refused', 'rows', 'rejects', 'in gold'],
      deliveries.map(({ shard, files, account, inGold }) => [
        shard,
        ...[files.length, files.filter(({ failure }) => failure).length, account.loaded, account.rejected].map(
          (count) => withThousands(count),
        ),
        inGold ? 'yes' : 'no',
      ]),
    ),
    ...refusals.map((failure) => indented(`Refused: ${printable(failure)}`)),
    tableSection(
      'Runs',
      ['started (UTC)', 'job', 'state', 'note'],
      runs.map(({ startedAt, kind, state, note }) => [time(startedAt), kind, state, note.split('\n')[0] ?? '']),
    ),
    ...(failed.length > 0 ? [indented(['The last run failed:', ...failed.map(printable)].join('\n'))] : []),
    tableSection(
      'Releases',
      ['release', 'published (UTC)', 'up to', 'claims', 'paid', ''],
      releases.map(({ release, createdAt, shard, claims, paid, current, restores }) => [
        String(release),
        time(createdAt),
        shard,
        withThousands(total(Object.values(claims))),
        Object.values(paid).some((amount) => amount !== null) ? withThousands(addMoney(Object.values(paid))) : '',
        [current && 'current', restores !== null && `restores ${restores}`].filter(Boolean).join(', '),
      ]),
    ),
  ].join('\n');
}

export async function status(invocation: Invocation, name: string | undefined, flags: StatusFlags): Promise<void> {
  const all = await withPartners(invocation, name, flags, (partner, context) =>
    statusOf(partner, flags, flags.runs, context),
  );
  const partners = all.filter(
    ({ deliveries, runs, releases }) => name ?? deliveries.length + runs.length + releases.length > 0,
  );
  invocation.print(
    { partners },
    partners.map(describe).join('\n\n') || `Nothing has run in ${invocation.settings.home} yet.`,
  );
}
