// From a claim file's rows to one row for each version of a claim that a delivery brought.
import { mapValues, omit, pick } from '../../objects';
import { type Model, sparseModel } from '../../pipeline/model';
import { count, firstBy, max, min, sum } from '../../sql/aggregates';
import { type Condition, type Expr, literal } from '../../sql/expr';
import { constantRows, type Relation, unionOf } from '../../sql/relation';
import { columnOf, conform, mapColumns, type Row, type RowOf } from '../../sql/row';
import { asLineFields, lineIn, withoutLine } from '../flat-claims';
import { AMOUNT_COLUMNS } from '../gold';
import type { Staging } from '../staging';
import { type ClaimType, STAGING, type TargetName, TARGETS } from '../targets';
import { addingToBase, sinceBase } from './amendment';
import { isLineOf, LINE, type Line, type Lines } from './lines';
import { VERSION_KEY, type VersionKey, versionKeyOf } from './version-key';

/** The fields that every kind of claim has. The others come along by name. */
const HEADER = { ...omit(TARGETS.professional_claim, ['billing_provider_id', 'referring_provider_id']), ...STAGING };
type Header = RowOf<typeof HEADER>;

export type Received = Header & {
  /** Its rows disagree on the header's paid amount, so that no figure can be trusted. */
  _conflicting: Condition;
  _lines: Expr<'integer'>;
  incomplete: Condition;
};

function headersOf(rows: Relation<Row>): Relation<Header> {
  return rows.select((row) => {
    const header = conform(HEADER, row);
    return {
      ...row,
      ...header,
      version: header.version.orElse(''),
      version_kind: header.version_kind.orElse('original'),
    };
  });
}

const FROM_LINES = [...AMOUNT_COLUMNS, 'service_from', 'service_to', 'paid_date', 'status'] as const;

type Folded = Header & Pick<Received, '_conflicting'>;

const totalsOf = (line: Line): Pick<Line, (typeof FROM_LINES)[number]> & { count: Expr<'integer'> } => ({
  ...mapValues(pick(line, AMOUNT_COLUMNS), (amount) => sum(amount)),
  service_from: min(line.service_from),
  service_to: max(line.service_to),
  paid_date: max(line.paid_date),
  status: max(line.status),
  count: count(),
});

/** A header's fields may be repeated on every line, so each is taken once: its least value, which no order can change. */
const folded = (row: Header): Omit<Folded, keyof VersionKey | 'segment'> => ({
  ...mapColumns(omit(withoutLine(row), [...VERSION_KEY, 'segment']), min),
  _file: firstBy(row._file, row._surrogate_id),
  _record: firstBy(row._record, row._surrogate_id),
  service_to: max(row.service_to),
  paid_date: max(row.paid_date),
  processed_date: max(row.processed_date),
  // A claim is denied only if all of it is.
  status: max(row.status),
  _conflicting: min(row.paid_amount).ne(max(row.paid_amount)).orElse(false),
});

/** One row for each version. Only the amounts of different segments are added. */
function foldHeaders(headers: Relation<Header>, hasSegments: boolean): Relation<Folded> {
  const segment = literal('text', null);
  if (!hasSegments) return headers.groupBy(versionKeyOf, folded).select((row) => ({ ...row, segment }));
  return headers
    .groupBy((row) => ({ ...versionKeyOf(row), segment: row.segment }), folded)
    .groupBy(versionKeyOf, (row) => ({
      ...folded(row),
      ...mapValues(pick(row, AMOUNT_COLUMNS), (amount) => sum(amount)),
      segment,
      _conflicting: max(row._conflicting),
    }));
}

/** Each version's header, with the totals of its lines as line fields. Repeated lines are still in them. */
function headersWithTotals(staging: Staging, type: ClaimType, lines: Lines | undefined): Relation<Folded> {
  const { baseShard } = staging;
  const hasSegments = staging.maps(`${type}_claim`, 'segment');
  const flat = hasSegments ? undefined : staging.flat(type);
  if (flat) {
    // One pass and no join. Of all a polish's steps, this one needs the most memory.
    return sinceBase(headersOf(flat), baseShard)
      .groupBy(versionKeyOf, (row) => ({ ...folded(row), ...asLineFields(totalsOf(conform(LINE, lineIn(row)))) }))
      .select((row) => ({ ...row, segment: literal('text', null) }));
  }
  return foldHeaders(sinceBase(headersOf(staging.rows(`${type}_claim`)), baseShard), hasSegments).leftJoin(
    sinceBase(lines?.all ?? constantRows(LINE, []), baseShard).groupBy(versionKeyOf, totalsOf),
    (header, totals) => isLineOf(lines ?? { haveKind: false }, totals, header),
    (header, totals) => ({ ...header, ...asLineFields(totals) }),
  );
}

/** The claims that lost a record to the rejects, wherever that record's claim can be read. */
function claimsWithRejects(staging: Staging, type: ClaimType): Relation<Pick<VersionKey, 'claim_id' | '_shard'>> {
  const schema = { claim_id: 'claim key', _shard: 'date' } as const;
  const targets: TargetName[] =
    type === 'pharmacy'
      ? ['pharmacy_claim']
      : [`${type}_claim`, `${type}_line`, `${type}_diagnosis`, `${type}_procedure`];
  const rejected = targets.map((target) => staging.rejected(target).select((row) => conform(schema, row)));
  return unionOf(schema, rejected).distinct();
}

/** The fields of a claim that neither its header nor its lines give. */
export function unsentFields(staging: Staging, type: ClaimType): string[] {
  const fromLines = type === 'pharmacy' ? [] : FROM_LINES.filter((field) => staging.maps(`${type}_line`, field));
  const filled: readonly string[] = [...VERSION_KEY, ...fromLines];
  return staging.unmapped(`${type}_claim`).filter((field) => !filled.includes(field));
}

export function receivedVersions(staging: Staging, type: ClaimType, lines: Lines | undefined): Model<Received> {
  const isSent = (field: string): boolean => staging.maps(`${type}_claim`, field);
  const received = headersWithTotals(staging, type, lines)
    .leftJoin(
      (lines?.repeated.table ?? constantRows(LINE, [])).groupBy(versionKeyOf, totalsOf),
      (header, repeated) => isLineOf(lines ?? { haveKind: false }, repeated, header),
      (header, repeated) => {
        const totals = lineIn(header);
        const ofLines = {
          ...totals,
          ...mapValues(pick(repeated, AMOUNT_COLUMNS), (amount, name) =>
            columnOf(totals, name, 'money').minus(amount.orElse(0)),
          ),
        };
        return {
          ...header,
          // The payer's own figure where it sends one, else what the lines say.
          ...mapColumns(pick(header, FROM_LINES), (own, name) => {
            const fromLines = columnOf(ofLines, name, own.kind);
            return isSent(name) ? own.orElse(fromLines) : fromLines;
          }),
          _lines: columnOf(totals, 'count', 'integer').orElse(0),
        };
      },
    )
    .leftJoin(
      claimsWithRejects(staging, type),
      (header, lost) => header.claim_id.eq(lost.claim_id).and(header._shard.eq(lost._shard)),
      (header, lost) => ({ ...header, incomplete: lost.claim_id.isNotNull() }),
    );
  const unread = ['_slot', ...unsentFields(staging, type)];
  return addingToBase(sparseModel(`${type}.received`, received.select(withoutLine), unread), staging.baseShard);
}
