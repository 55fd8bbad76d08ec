import { currentSilver, type Place, projectAt } from '../../activities/claims/query';
import { ledgerOf } from '../../activities/claims/records';
import { groupRejects } from '../../activities/reporting/findings';
import { outputFormatOf } from '../../adapters/files/output-format';
import { writeTable } from '../../adapters/files/write-table';
import { absoluteUrl } from '../../adapters/storage/urls';
import { layoutOf } from '../../domain/claims/partner';
import { allRejects } from '../../domain/claims/views';
import type { IsoDate } from '../../domain/dates';
import { pick, total } from '../../domain/objects';
import { allOf } from '../../domain/sql/functions';
import type { Invocation } from '../command';
import { counted, printable } from '../text';
import { rejectTable } from './summary';
import { withPartner } from '../partners';

export interface RejectsFlags extends Place {
  readonly layout?: string;
  readonly shard?: IsoDate;
  readonly to?: string;
}

const MAX_SHOWN = 50;

/** No cell reaches the terminal: raw records go only to the file that the user names. */
export function rejects(invocation: Invocation, name: string, flags: RejectsFlags): Promise<void> {
  return withPartner(invocation, name, flags, async (partner, context) => {
    const { layout, shard } = flags;
    if (layout !== undefined) layoutOf(partner, layout);
    const output =
      flags.to === undefined ? undefined : { url: absoluteUrl(flags.to), format: outputFormatOf(flags.to) };
    const tables = await currentSilver(partner, flags, context);
    const chosen = allRejects(partner).where((row) =>
      allOf(...(layout ? [row.layout.eq(layout)] : []), ...(shard ? [row.shard.eq(shard)] : [])),
    );
    const reasons = await groupRejects(chosen, tables, context.warehouse);
    const rejected = total(reasons.map(({ records }) => records));

    const ledger = await ledgerOf(context.warehouse, partner, projectAt(partner, flags)).latest();
    const refused = (ledger?.value.refused ?? [])
      .filter((load) => (!layout || load.layout === layout) && (!shard || load.shard === shard))
      .map((load) => pick(load, ['layout', 'shard', 'file', 'failure']));

    if (output) {
      const inOrder = chosen.orderBy((row) => [row.shard, row.layout, row.file, row.record_number]);
      await writeTable(inOrder, tables, output, context);
    }

    const lines = [
      `${partner.name} has ${rejected > 0 ? counted(rejected, 'rejected record') : 'no rejected records'}.`,
      ...(rejected > 0 ? [rejectTable(reasons.slice(0, MAX_SHOWN))] : []),
      ...(reasons.length > MAX_SHOWN ? [`And ${reasons.length - MAX_SHOWN} more groups, which --json lists.`] : []),
      ...refused.map(({ failure }) => `Refused: ${printable(failure ?? '').replace(/ See why: .*/, '')}`),
      ...(output ? [`Wrote ${printable(output.url)}. It holds raw records, so keep it as you would the files.`] : []),
      ...(!output && rejected > 0 ? ['--to rejects.csv exports them with their raw text.'] : []),
    ];
    invocation.print({ partner: partner.name, rejected, reasons, refused, to: output?.url }, lines.join('\n'));
  });
}
