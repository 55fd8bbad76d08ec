// Works out again, from silver and the rejects alone, what each claim file says was paid, and sets that beside
// claim_version. It shares no step with the folding and the version rules that it is there to check.
import { pick } from '../../objects';
import { model, type Model } from '../../pipeline/model';
import { count, countDistinct, countWhere, max, over, rowNumber, sum } from '../../sql/aggregates';
import { literal } from '../../sql/expr';
import { allOf, choose } from '../../sql/functions';
import { type Relation, unionOf } from '../../sql/relation';
import { conform, type Row, type RowOf } from '../../sql/row';
import { goldTable } from '../gold-tables';
import type { ClaimWork } from '../polish/claims';
import { isLineOf, kindOfLine, type Lines, versionKeyOf } from '../polish/received';
import type { Staging } from '../staging';

const KEY = { claim_id: 'claim key', version: 'text', version_kind: 'text', _shard: 'date' } as const;
const SENT = {
  ...KEY,
  segment: 'text',
  _file: 'text',
  _record: 'integer',
  _surrogate_id: 'text',
  paid_amount: 'money',
  fate: 'text',
} as const;
/** What one file says of one version. `fate` is set for what never reaches claim_version. */
const ENTRY = { ...KEY, _file: 'text', fate: 'text', rows: 'integer', paid: 'money' } as const;
type Sent = Relation<RowOf<typeof SENT>>;
type Entries = Relation<RowOf<typeof ENTRY>>;

export type Tally = RowOf<{
  shard: 'date';
  file: 'text';
  fate: 'text';
  rows: 'integer';
  paid: 'money';
  unexplained: 'money';
  mismatches: 'integer';
  entries: 'integer';
}>;

function sent<R extends Row>(rows: Relation<R>, fate: string | null): Sent {
  return rows.select((staged) => {
    const row = conform(SENT, { ...staged, fate });
    return { ...row, claim_id: row.claim_id.orElse(row._surrogate_id.asKey('claim')), version: row.version.orElse('') };
  });
}

/** A header's amount counts once, however many rows repeat it, and for a loaded row before a rejected one. */
function headerEntries(headers: Sent): Entries {
  return headers
    .select((row) => ({ ...row, version_kind: row.version_kind.orElse('original') }))
    .groupBy(
      (row) => ({ ...versionKeyOf(row), ...pick(row, ['segment', '_file', 'fate']) }),
      (row) => ({ rows: count(), paid: max(row.paid_amount) }),
    )
    .select((entry) => {
      const partitionBy = [...Object.values(versionKeyOf(entry)), entry.segment];
      const isFirst = rowNumber({ partitionBy, orderBy: [entry.fate, entry.paid.isNull(), entry._file] }).eq(1);
      return conform(ENTRY, { ...entry, paid: entry.paid.onlyIf(isFirst) });
    });
}

/** A line's amount counts where its header has none, and its record counts where its file holds no headers. */
function lineEntries(lines: Sent, { repeated: copies, haveKind }: Lines, headers: Entries): Entries {
  const repeated = sent(copies.table, 'skipped');
  const versions = headers.groupBy(versionKeyOf, (entry) => ({
    loaded: countWhere(entry.fate.isNull()),
    loaded_amounts: count(entry.paid.onlyIf(entry.fate.isNull())),
    amounts: count(entry.paid),
  }));
  const headerFiles = headers.select(({ _shard, _file }) => ({ _shard, _file })).distinct();
  const byFile = (rows: Sent): Entries =>
    rows.groupBy(
      (row) => ({
        ...versionKeyOf({ ...row, version_kind: kindOfLine(haveKind, row) }),
        ...pick(row, ['_file', 'fate']),
      }),
      (row) => ({ rows: countDistinct(row._record), paid: sum(row.paid_amount) }),
    );
  const takenBack = byFile(repeated).select((entry) => ({
    ...entry,
    fate: literal('text', null),
    rows: entry.rows.negated(),
    paid: entry.paid.negated(),
  }));
  return byFile(lines)
    .unionAll(byFile(repeated), takenBack)
    .leftJoin(
      versions,
      (entry, header) => isLineOf({ haveKind }, entry, header),
      (entry, header) => {
        const hasHeader = header.loaded.gt(0).orElse(false);
        const headerAmounts = choose(
          'integer',
          [[hasHeader, header.loaded_amounts]],
          header.amounts.onlyIf(entry.fate.eq('rejected')),
        );
        return {
          ...entry,
          version_kind: header.version_kind.orElse(entry.version_kind),
          fate: entry.fate.orElse(choose('text', [[hasHeader, null]], 'unclaimed')),
          paid: entry.paid.onlyIf(headerAmounts.orElse(0).eq(0)),
        };
      },
    )
    .leftJoin(
      headerFiles,
      (entry, file) => entry._shard.eq(file._shard).and(entry._file.eq(file._file)),
      (entry, file) => ({ ...entry, rows: choose('integer', [[file._file.isNull(), entry.rows]], 0) }),
    );
}

/** Rows and signed amounts by file and fate, where a version's fate is its outcome. */
export function tallyOf(
  staging: Staging,
  { type, lines }: ClaimWork,
): { steps: Model<RowOf<typeof ENTRY>>[]; tally: Model<Tally> } {
  const withRejects = (target: `${typeof type}_claim` | 'professional_line' | 'facility_line'): Sent =>
    sent(staging.rows(target), null).unionAll(sent(staging.rejected(target), 'rejected'));
  const headers = model(`${type}.header_entry`, headerEntries(withRejects(`${type}_claim`)));
  const fromLines =
    lines && type !== 'pharmacy' ? [lineEntries(withRejects(`${type}_line`), lines, headers.table)] : [];

  const tally = unionOf(ENTRY, [headers.table, ...fromLines])
    .leftJoin(
      goldTable('claim_version').where((version) => version.claim_type.eq(type)),
      (entry, version) =>
        allOf(
          entry.claim_id.asText().eq(version.partner_claim_id),
          entry.version.eq(version.version.orElse('')),
          entry.version_kind.eq(version.kind),
          entry._shard.eq(version.shard),
        ),
      (entry, version) => ({
        ...entry,
        is_version: entry.fate.isNull(),
        fate: entry.fate.orElse(version.outcome),
        in_gold: version.paid_amount,
      }),
    )
    .select((entry) => {
      const partitionBy = [...Object.values(versionKeyOf(entry)), entry.fate];
      const whole = over(sum(entry.paid), { partitionBy }).orElse(0);
      const sign = choose('integer', [[entry.version_kind.eq('reversal').and(whole.gt(0)), -1]], 1);
      const isFirst = rowNumber({ partitionBy, orderBy: [entry._file] }).eq(1);
      const gap = whole.times(sign).minus(entry.in_gold.orElse(0));
      return { ...entry, paid: entry.paid.times(sign), gap: gap.onlyIf(entry.is_version.and(isFirst)) };
    })
    .groupBy(
      (entry) => ({ shard: entry._shard, file: entry._file, fate: entry.fate }),
      (entry) => ({
        entries: count(),
        rows: sum(entry.rows),
        paid: sum(entry.paid),
        unexplained: sum(entry.gap),
        mismatches: countWhere(entry.gap.ne(0).or(entry.fate.isNull())),
      }),
    );
  return { steps: [headers], tally: model(`${type}.tally`, tally) };
}
