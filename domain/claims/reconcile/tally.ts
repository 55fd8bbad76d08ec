// Sets what the files say beside claim_version.
import { pick } from '../../objects';
import { type AnyModel, model, type Model } from '../../pipeline/model';
import { countWhere, sum } from '../../sql/aggregates';
import { allOf } from '../../sql/functions';
import type { Relation } from '../../sql/relation';
import type { RowOf } from '../../sql/row';
import { type GoldRow, goldTable } from '../gold-tables';
import { inBase } from '../polish/amendment';
import type { ClaimWork } from '../polish/claims';
import type { Staging } from '../staging';
import type { ClaimType } from '../targets';
import { entriesOf, type Entry } from './entries';

/** Rows and signed amounts by file and fate, where a version's fate is its outcome. */
export type Tally = RowOf<{
  shard: 'date';
  file: 'text';
  fate: 'text';
  entries: 'integer';
  header_rows: 'integer';
  line_rows: 'integer';
  paid: 'money';
  unexplained: 'money';
  mismatches: 'integer';
}>;

function tallied(
  type: ClaimType,
  entries: Relation<Entry>,
  versions: Relation<GoldRow<'claim_version'>>,
): Relation<Tally> {
  return entries
    .leftJoin(
      versions.where((version) => version.claim_type.eq(type)),
      (entry, version) =>
        allOf(
          entry.claim_id.asText().eq(version.partner_claim_id),
          entry.version.eq(version.version.orElse('')),
          entry.version_kind.eq(version.kind),
          entry._shard.eq(version.shard),
        ),
      (entry, version) => ({
        ...entry,
        fate: entry.fate.orElse(version.outcome),
        gap: entry.version_paid.minus(version.paid_amount.orElse(0)),
      }),
    )
    .groupBy(
      (entry) => ({ shard: entry._shard, file: entry._file, fate: entry.fate }),
      (entry) => ({
        entries: countWhere(entry.line_rows.gt(0)),
        header_rows: sum(entry.header_rows),
        line_rows: sum(entry.line_rows),
        paid: sum(entry.paid),
        unexplained: sum(entry.gap),
        mismatches: countWhere(entry.gap.ne(0).or(entry.fate.isNull())),
      }),
    );
}

const negated = (tally: Tally): Tally => ({
  ...pick(tally, ['shard', 'file', 'fate']),
  entries: tally.entries.negated(),
  header_rows: tally.header_rows.negated(),
  line_rows: tally.line_rows.negated(),
  paid: tally.paid.negated(),
  unexplained: tally.unexplained.negated(),
  mismatches: tally.mismatches.negated(),
});

/** A file and fate may have several rows, which are to be added. */
export function tallyOf(staging: Staging, work: ClaimWork): { steps: AnyModel[]; tally: Model<Tally> } {
  const { type } = work;
  const { baseShard } = staging;
  const name = `${type}.tally`;
  const versions = goldTable('claim_version');
  if (!baseShard) return { steps: [], tally: model(name, tallied(type, entriesOf(staging, work), versions)) };

  // The claims that were made anew are taken out of the base's figures, and counted again with the later deliveries.
  const entries = model(
    `${type}.entry`,
    entriesOf(staging, work, (rows) =>
      rows
        .where((row) => row._shard.lte(baseShard))
        .matching(work.versions, (row, version) => row.claim_id.eq(version.claim_id))
        .unionAll(rows.where((row) => row._shard.gt(baseShard))),
    ),
  );
  const now = tallied(type, entries.table, versions);
  const before = tallied(
    type,
    entries.table.where((entry) => entry._shard.lte(baseShard)),
    inBase('claim_version', versions),
  );
  return { steps: [entries], tally: model(name, now.unionAll(inBase(name, now), before.select(negated))) };
}
