import type { RejectGroup } from '../../activities/reporting/findings';
import type { PolishResult } from '../../domain/claims/release';
import type { LoadResult } from '../../domain/claims/requests';
import { withThousands } from '../../domain/money';
import { counted, indented, textTable, warningLines } from '../text';

/** What a gold table of claims holds as paid, and an empty text for any other table. */
export function paidIn(table: string, paid: PolishResult['paid']): string {
  return withThousands((table.endsWith('_claim') && paid[table.replace('_claim', '')]) || '');
}

export function rejectTable(groups: readonly RejectGroup[]): string {
  const rows = groups.map(({ records, file, column, reason, firstRecord }) =>
    [withThousands(records), file, column, reason, firstRecord].map((cell) => String(cell ?? '')),
  );
  return textTable(['records', 'file', 'column', 'reason', 'first record'], rows);
}

export function describeLoad({ partner, files, known, account, warnings }: LoadResult): string {
  const fresh = files.filter(({ outcome }) => outcome === 'loaded' || outcome === 'replaced');
  const before = known + files.filter(({ outcome }) => outcome === 'unchanged').length;
  const { read, loaded, rejected, skipped } = account;
  const sum = `${counted(read, 'record')} = ${withThousands(loaded)} loaded + ${withThousands(rejected)} rejected + ${withThousands(skipped)} skipped`;
  const named = (wanted: string, text: string): string[] =>
    files.filter(({ outcome }) => outcome === wanted).map(({ file }) => `${file} ${text}.`);
  return [
    fresh.length > 0
      ? `Silver: ${counted(fresh.length, 'new file')}, ${sum}`
      : `Silver: nothing new (${counted(before, 'file')} loaded before)`,
    ...(rejected > 0 ? [`See why: burnish rejects ${partner}`] : []),
    ...warningLines([
      ...named('replaced', 'replaced an earlier file of its name'),
      ...named('copy', 'is a copy of another file, and was ignored'),
      ...warnings,
    ]),
  ].join('\n');
}

export function describePolish({
  partner,
  project,
  shard,
  release,
  published,
  rows,
  paid,
  warnings,
}: PolishResult): string {
  const where = project === partner ? '' : ` in the project ${project}`;
  const state = published ? 'published' : 'is up to date';
  const table = textTable(
    ['table', 'rows', 'paid'],
    Object.entries(rows).map(([name, count]) => [name, withThousands(count), paidIn(name, paid)]),
  );
  return [
    `Gold: release ${release} of ${partner}${where}, with deliveries up to ${shard}, ${state}`,
    indented(table),
    ...warningLines(warnings),
  ].join('\n');
}
