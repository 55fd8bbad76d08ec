// Works out again, from silver and the rejects alone, what each claim file says was paid for each version. It shares no
// step with the folding and the version rules that it is there to check.
import { pick } from '../../objects';
import { count, countDistinct, max, over, rowNumber, sum } from '../../sql/aggregates';
import { type Expr, literal } from '../../sql/expr';
import { choose } from '../../sql/functions';
import { type Relation, unionOf } from '../../sql/relation';
import { conform, type Fields, type Row, type RowOf } from '../../sql/row';
import { lineIn } from '../flat-claims';
import type { ClaimWork } from '../polish/claims';
import { kindOfLine } from '../polish/lines';
import { versionKeyOf } from '../polish/version-key';
import type { Staging } from '../staging';

/** `fate` is set for what never reaches claim_version. */
const SOURCE = {
  claim_id: 'claim key',
  version: 'text',
  version_kind: 'text',
  _shard: 'date',
  _file: 'text',
  fate: 'text',
} as const;
const AMOUNTS = { segment: 'text', header_paid: 'money', line_paid: 'money' } as const;
const ROWS = { header_rows: 'integer', line_rows: 'integer' } as const;
const SENT = { ...SOURCE, ...AMOUNTS, header_record: 'integer', line_record: 'integer' } as const;
const STAGED = { ...SOURCE, segment: 'text', _record: 'integer', _surrogate_id: 'text', paid_amount: 'money' } as const;
/** What one file says of one version. One entry of a version has `version_paid`, which is what all its files say. */
const ENTRY = { ...SOURCE, ...ROWS, paid: 'money', version_paid: 'money' } as const;

export type Sent = RowOf<typeof SENT>;
export type Entry = RowOf<typeof ENTRY>;
type Summed = RowOf<typeof SOURCE & typeof AMOUNTS & typeof ROWS>;

function sent<R extends Row>(
  rows: Relation<R>,
  fate: string | null,
  fieldsOf: (row: RowOf<typeof STAGED>, all: R) => Fields,
): Relation<Sent> {
  return rows.select((staged) => {
    const row = conform(STAGED, { ...staged, fate });
    const claim_id = row.claim_id.orElse(row._surrogate_id.asKey('claim'));
    return conform(SENT, { ...row, claim_id, version: row.version.orElse(''), ...fieldsOf(row, staged) });
  });
}

function summed(
  staging: Staging,
  { type, lines }: ClaimWork,
  narrow: (rows: Relation<Sent>) => Relation<Sent>,
): Relation<Summed> {
  const asHeader = (row: RowOf<typeof STAGED>): Fields => ({
    version_kind: row.version_kind.orElse('original'),
    header_record: row._record,
    header_paid: row.paid_amount,
  });
  const asLine = (row: RowOf<typeof STAGED>): Fields => ({
    version_kind: kindOfLine(lines?.haveKind ?? false, row),
    line_record: row._record,
    line_paid: row.paid_amount,
  });
  const headers = `${type}_claim` as const;
  const lineTarget = type === 'pharmacy' ? undefined : (`${type}_line` as const);
  // A record may give several lines. That matters only in a file without headers, and telling them apart is slow.
  const countLines = lineTarget && !staging.sharesFiles(lineTarget, headers) ? countDistinct : count;
  const sumOf = (...all: Relation<Sent>[]): Relation<Summed> =>
    narrow(unionOf(SENT, all)).groupBy(
      (row) => ({ ...versionKeyOf(row), ...pick(row, ['segment', '_file', 'fate']) }),
      (row) => ({
        header_rows: count(row.header_record),
        header_paid: max(row.header_paid),
        line_rows: countLines(row.line_record),
        line_paid: sum(row.line_paid),
      }),
    );
  const loadedHeaders = sent(staging.rows(headers), null, asHeader);
  const rejectedHeaders = sent(staging.rejected(headers), 'rejected', asHeader);
  if (!lines || !lineTarget) return sumOf(loadedHeaders, rejectedHeaders);

  const flat = lines.haveKind ? staging.flat(type) : undefined;
  const loaded = flat
    ? [
        sent(flat, null, (row, all) => ({
          ...asHeader(row),
          line_record: row._record,
          line_paid: lineIn(all).paid_amount,
        })),
      ]
    : [loadedHeaders, sent(staging.rows(lineTarget), null, asLine)];
  const repeated = sumOf(sent(lines.repeated.table, 'skipped', asLine));
  const takenBack = repeated.select((entry) => ({
    ...entry,
    fate: literal('text', null),
    line_rows: entry.line_rows.negated(),
    line_paid: entry.line_paid.negated(),
  }));
  return sumOf(...loaded, rejectedHeaders, sent(staging.rejected(lineTarget), 'rejected', asLine)).unionAll(
    repeated,
    takenBack,
  );
}

function withKindOfHeader(entry: Summed): Summed {
  const version = { partitionBy: [entry.claim_id, entry.version, entry._shard] };
  const ofLoaded = over(max(entry.version_kind.onlyIf(entry.fate.isNull())), version);
  return { ...entry, version_kind: entry.version_kind.orElse(ofLoaded, over(max(entry.version_kind), version)) };
}

/** A header's amount counts once, however many rows and files repeat it, and for a loaded row before a rejected one. */
function isFirstHeader(entry: Summed, ...within: Expr[]): Expr<'boolean'> {
  return rowNumber({
    partitionBy: [...Object.values(versionKeyOf(entry)), ...within],
    orderBy: [entry.header_rows.eq(0), entry.fate, entry.header_paid.isNull(), entry._file],
  }).eq(1);
}

/** `narrow` may leave out whole claims, or whole deliveries of them. */
export function entriesOf(
  staging: Staging,
  work: ClaimWork,
  narrow: (rows: Relation<Sent>) => Relation<Sent> = (rows) => rows,
): Relation<Entry> {
  const hasSegments = staging.maps(`${work.type}_claim`, 'segment');
  // Each window is a sort of all the versions, so a partner gets only those that it needs.
  return summed(staging, work, narrow)
    .select((entry) => (work.lines?.haveKind === false ? withKindOfHeader(entry) : entry))
    .select((entry) =>
      hasSegments ? { ...entry, header_paid: entry.header_paid.onlyIf(isFirstHeader(entry, entry.segment)) } : entry,
    )
    .select((entry) => {
      const version = { partitionBy: Object.values(versionKeyOf(entry)) };
      const isLoaded = entry.fate.isNull();
      return {
        ...entry,
        is_first: isFirstHeader(entry),
        loaded_headers: over(max(entry.header_rows.onlyIf(isLoaded)), version),
        by_headers: over((hasSegments ? sum : max)(entry.header_paid.onlyIf(isLoaded)), version),
        by_any_header: over(max(entry.header_paid), version),
        by_lines: over(sum(entry.line_paid.onlyIf(isLoaded)), version),
      };
    })
    .select((entry) => {
      const hasHeader = entry.loaded_headers.orElse(0).gt(0);
      // A line's amount counts where its header has none.
      const byHeader = choose(
        'money',
        [[hasHeader, entry.by_headers]],
        entry.by_any_header.onlyIf(entry.fate.eq('rejected')),
      );
      const own = hasSegments ? entry.header_paid : entry.header_paid.onlyIf(entry.is_first);
      return {
        ...entry,
        fate: entry.fate.orElse(choose('text', [[hasHeader, null]], 'unclaimed')),
        paid: own.orElse(entry.line_paid.onlyIf(byHeader.isNull())),
        whole: entry.by_headers.orElse(entry.by_lines, 0).onlyIf(entry.fate.isNull().and(hasHeader)),
      };
    })
    .select((entry) => {
      const isSentPositive = entry.version_kind.eq('reversal').and(entry.whole.orElse(entry.paid).gt(0));
      const sign = choose('integer', [[isSentPositive, -1]], 1);
      const version_paid = entry.whole.times(sign).onlyIf(entry.is_first);
      return conform(ENTRY, { ...entry, paid: entry.paid.times(sign), version_paid });
    });
}
