import { currentSilver, type Place, projectAt } from '../../activities/claims/query';
import { ledgerOf } from '../../activities/claims/records';
import { writeTable } from '../../adapters/files/write-table';
import { absoluteUrl } from '../../adapters/storage/urls';
import { layoutOf } from '../../domain/claims/partner';
import { allRejects } from '../../domain/claims/views';
import type { IsoDate } from '../../domain/dates';
import { withThousands } from '../../domain/money';
import { pick, total } from '../../domain/objects';
import { count, descending, min } from '../../domain/sql/aggregates';
import { allOf } from '../../domain/sql/functions';
import type { Invocation } from '../command';
import { counted, printable, textTable } from '../text';
import { withPartner } from './partner';

export interface RejectsFlags extends Place {
  readonly layout?: string;
  readonly shard?: IsoDate;
  readonly csv?: string;
}

const MAX_SHOWN = 50;

/** No cell reaches the terminal: raw records go only to the file that the user names. */
export function rejects(invocation: Invocation, name: string, flags: RejectsFlags): Promise<void> {
  return withPartner(invocation, name, flags, async (partner, context) => {
    const { layout, shard } = flags;
    if (layout !== undefined) layoutOf(partner, layout);
    const tables = await currentSilver(partner, flags, context);
    const chosen = allRejects(partner).where((row) =>
      allOf(...(layout ? [row.layout.eq(layout)] : []), ...(shard ? [row.shard.eq(shard)] : [])),
    );
    const grouped = chosen
      .groupBy(
        (row) => pick(row, ['layout', 'shard', 'file', 'column', 'reason']),
        (row) => ({ count: count(), first_record: min(row.record_number) }),
      )
      .orderBy((row) => [descending(row.count), row.shard, row.file, row.first_record]);
    const reasons = await context.warehouse.rows(grouped, tables);
    const rejected = total(reasons.map((reason) => reason.count ?? 0));

    const ledger = await ledgerOf(context.warehouse, partner, projectAt(partner, flags)).latest();
    const refused = (ledger?.value.refused ?? [])
      .filter((load) => (!layout || load.layout === layout) && (!shard || load.shard === shard))
      .map((load) => pick(load, ['layout', 'shard', 'file', 'failure']));

    const csv = flags.csv === undefined ? undefined : absoluteUrl(flags.csv);
    if (csv) {
      const inOrder = chosen.orderBy((row) => [row.shard, row.layout, row.file, row.record_number]);
      await writeTable(inOrder, tables, { url: csv, format: 'csv' }, context);
    }

    const shown = reasons
      .slice(0, MAX_SHOWN)
      .map((row) => [withThousands(row.count ?? 0), row.file, row.column, row.reason, row.first_record])
      .map((cells) => cells.map((cell) => String(cell ?? '')));
    const lines = [
      `${partner.name} has ${rejected > 0 ? counted(rejected, 'rejected record') : 'no rejected records'}.`,
      ...(rejected > 0 ? [textTable(['records', 'file', 'column', 'reason', 'first record'], shown)] : []),
      ...(reasons.length > MAX_SHOWN ? [`And ${reasons.length - MAX_SHOWN} more groups, which --json lists.`] : []),
      ...refused.map(({ failure }) => `Refused: ${printable(failure ?? '').replace(/ See why: .*/, '')}`),
      ...(csv ? [`Wrote ${csv}. It holds raw records, so keep it as you would the files.`] : []),
      ...(!csv && rejected > 0 ? ['--csv <file> exports them with their raw text.'] : []),
    ];
    invocation.print({ partner: partner.name, rejected, reasons, refused, csv }, lines.join('\n'));
  });
}
