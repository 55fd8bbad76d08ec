import type { TableFill } from '../../activities/reporting/findings';
import { absoluteUrl } from '../../adapters/storage/urls';
import type { IsoDate } from '../../domain/dates';
import { withThousands } from '../../domain/money';
import { groupBy } from '../../domain/objects';
import { paidIn, rejectTable } from '../claims/summary';
import { type Invocation, ReportedFailure } from '../command';
import { counted, printable, section, tableSection, warningLines } from '../text';
import { type DryRun, dryRun, withTemporaryHome } from './dry-run';
import { findPartner } from '../partners';

export interface CheckFlags {
  readonly from: string;
  readonly shard?: IsoDate;
}

/** Only all is 100%, and only none is 0%. */
function percent(part: number, whole: number): number {
  return part === 0 || part === whole
    ? (part / whole) * 100
    : Math.min(99, Math.max(1, Math.round((part / whole) * 100)));
}

function fullnessLines({ table, rows, filled }: TableFill, paid: DryRun['paid']): string[] {
  const shares = Object.entries(filled)
    .filter(([name]) => name !== 'partner' && name !== 'surrogate_id')
    .map(([name, count]) => ({ name, share: percent(count, rows) }))
    .sort((left, right) => right.share - left.share);
  const amount = paidIn(table, paid);
  return [
    `${table}: ${counted(rows, 'row')}${amount ? `, ${amount} paid` : ''}`,
    ...Array.from(
      groupBy(shares, ({ share }) => `${share}%`),
      ([share, columns]) => {
        const names = columns.map(({ name }) => name).join(', ');
        return `${share.padStart(6)}  ${names.replace(/(.{80,}?,) /g, '$1\n        ')}`;
      },
    ),
  ];
}

function describe(found: DryRun, isSound: boolean): string {
  const { files, drift, rejects, gold, paid, warnings, refusals, stoppedBy } = found;
  const empty = gold.filter(({ rows }) => rows === 0).map(({ table }) => table);
  const fileRows = files.map(({ file, layout, shard, account: { read, loaded, rejected, skipped } }) => [
    file,
    layout,
    shard,
    ...[read, loaded, rejected, skipped].map((count) => withThousands(count)),
  ]);
  const goldLines = gold.filter(({ rows }) => rows > 0).flatMap((table) => fullnessLines(table, paid));
  return [
    tableSection('Files', ['file', 'layout', 'delivery', 'read', 'loaded', 'rejected', 'skipped'], fileRows),
    section('Layout drift', drift.map(printable).join('\n')),
    section('Rejects', rejects.length > 0 ? rejectTable(rejects) : ''),
    section(
      'Gold, and how full each column is',
      [...goldLines, ...(empty.length > 0 ? [`Empty: ${empty.join(', ')}`] : [])].join('\n'),
    ),
    ...warningLines(warnings),
    isSound ? 'A run would publish this. Nothing was stored.' : 'A run would fail:',
    ...[...refusals, ...stoppedBy].map((problem) => `- ${printable(problem)}`),
  ].join('\n');
}

export async function check(invocation: Invocation, name: string, { from, shard }: CheckFlags): Promise<void> {
  const partner = await findPartner(invocation.settings, name);
  const found = await withTemporaryHome(invocation, (temporary) =>
    dryRun(temporary, partner, { from: absoluteUrl(from), shard }, invocation.signal),
  );
  const ok = found.refusals.length + found.stoppedBy.length === 0;
  invocation.print({ partner: name, ok, ...found }, describe(found, ok));
  if (!ok) throw new ReportedFailure();
}
