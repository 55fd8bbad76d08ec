import type { CheckRequest } from '../../activities/cleanse/check-load';
import { absoluteUrl } from '../../adapters/storage/urls';
import type { BatchName } from '../../domain/cleanse/batch';
import { type LoadActivitiesInput, loadActivitiesResultSchema } from '../../domain/cleanse/loaded';
import { withThousands } from '../../domain/money';
import { type Json, mapValues, pick } from '../../domain/objects';
import { type Invocation, printRows, ReportedFailure } from '../command';
import { execute, type RunFlags, withContext } from '../execute';
import { counted, textTable, warningLines } from '../text';

export type LoadFlags = RunFlags & LoadActivitiesInput;

const NAME_HEADINGS = ['customer', 'activity type', 'format', 'batch'];
const nameCells = (name: BatchName): string[] => [name.customer, name.activityType, name.layoutFormat, name.batch];

export function load(invocation: Invocation, flags: LoadFlags): Promise<void> {
  const call = {
    type: 'loadActivities',
    subject: flags.customer ?? 'all',
    input: { ...pick(flags, ['customer', 'source', 'format', 'batch', 'reload']), from: absoluteUrl(flags.from) },
    summary: 'Load activities',
  };
  return execute(
    invocation,
    flags,
    { ...call, direct: (input, runJob) => runJob('load-activities', input) },
    (output) => {
      const result = loadActivitiesResultSchema.parse(output);
      const rows = result.batches.map((batch) => [...nameCells(batch), withThousands(batch.rows), batch.outcome]);
      const lines = [
        ...(rows.length > 0 ? [textTable([...NAME_HEADINGS, 'rows', ''], rows)] : []),
        `Read ${counted(rows.length, 'batch', 'batches')}; ${withThousands(result.known)} already loaded.`,
        ...warningLines(result.warnings),
      ];
      invocation.print(result, lines.join('\n'));
    },
  );
}

export async function check(invocation: Invocation, request: CheckRequest): Promise<void> {
  const { checkLoad } = await import('../../activities/cleanse/check-load');
  const batches = await withContext(invocation, (context) => checkLoad(request, context));
  const differing = batches.filter(({ differences }) => differences.length > 0).length;
  const rows = batches.map((batch) => [
    ...nameCells(batch),
    ...[batch.warehouse, batch.parquet, batch.done].map((count) => (count === null ? '' : withThousands(count))),
    batch.differences.join('; ') || 'agree',
  ]);
  const verdict = `Checked ${counted(batches.length, 'batch', 'batches')}: ${differing || 'none'} with a difference.`;
  const table = textTable([...NAME_HEADINGS, 'warehouse', 'Parquet', '.done', ''], rows);
  invocation.print({ ok: differing === 0, batches }, `${table}\n${verdict}`);
  if (differing > 0) throw new ReportedFailure();
}

const withUsDate = (value: Json): Json =>
  typeof value === 'string' ? value.replace(/^(\d{4})-(\d\d)-(\d\d)$/, '$2/$3/$1') : value;

export async function query(invocation: Invocation, sql: string): Promise<void> {
  const { queryActivities } = await import('../../activities/cleanse/loaded-batches');
  const rows = await withContext(invocation, (context) => queryActivities(sql, context));
  // A batch's id may look like a date, and is none.
  const shown = (row: Record<string, Json>): Record<string, Json> =>
    mapValues(row, (value, name) => (name === 'batch' ? value : withUsDate(value)));
  printRows(invocation, invocation.flags.json ? rows : rows.map(shown));
}
