// From a claim file's rows to one row for each version of a claim that a delivery brought.
import { mapValues, omit, pick } from '../../objects';
import { model, type Model, sparseModel } from '../../pipeline/model';
import { count, distinctAtLeast, firstBy, max, min, rowNumber, sum } from '../../sql/aggregates';
import { type Condition, type Expr, literal } from '../../sql/expr';
import { allOf } from '../../sql/functions';
import { constantRows, type Relation, unionOf } from '../../sql/relation';
import { columnOf, conform, mapColumns, type Row, type RowOf } from '../../sql/row';
import { AMOUNT_COLUMNS } from '../gold';
import type { StagedRow, Staging } from '../staging';
import { type ClaimType, type MedicalType, STAGING, type TargetName, TARGETS } from '../targets';
import { addingToBase, sinceBase } from './amendment';

const VERSION_KEY = ['claim_id', 'version', 'version_kind', '_shard'] as const;
export type VersionKey = Pick<StagedRow<'professional_line'>, (typeof VERSION_KEY)[number]>;

/** The fields that every kind of claim, or of line, has. The others come along by name. */
const HEADER = { ...omit(TARGETS.professional_claim, ['billing_provider_id', 'referring_provider_id']), ...STAGING };
const LINE = { ...omit(TARGETS.facility_line, ['revenue_code']), ...STAGING };
export type Header = RowOf<typeof HEADER>;
export type Line = RowOf<typeof LINE>;

export type Received = Header & {
  /** Its rows disagree on the header's paid amount, so that no figure can be trusted. */
  _conflicting: Condition;
  _lines: Expr<'integer'>;
  incomplete: Condition;
};

export const versionKeyOf = (row: VersionKey): VersionKey => pick(row, VERSION_KEY);

/**
 * Lines that do not say which kind of version they are belong to whichever has their id and `version`. The condition is
 * plain equalities, since DuckDB runs an outer join on anything else as a nested loop.
 */
export const isLineOf = (lines: Pick<Lines, 'haveKind'>, line: VersionKey, header: VersionKey): Condition =>
  allOf(
    line.claim_id.eq(header.claim_id),
    line.version.eq(header.version),
    line._shard.eq(header._shard),
    ...(lines.haveKind ? [line.version_kind.eq(header.version_kind)] : []),
  );

/** A line's `version_kind` as `isLineOf` needs it. */
export const kindOfLine = (haveKind: boolean, line: VersionKey): Expr<'text'> =>
  haveKind ? line.version_kind.orElse('original') : literal('text', null);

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

function linesOf(rows: Relation<Row>, haveKind: boolean): Relation<Line> {
  return rows.select((row) => {
    const line = conform(LINE, row);
    return { ...row, ...line, version: line.version.orElse(''), version_kind: kindOfLine(haveKind, line) };
  });
}

/** Numbers a claim's lines in the order of the file, unless the partner does. */
function numberedLines(staging: Staging, type: MedicalType, haveKind: boolean): Relation<Line> {
  const lines = linesOf(staging.rows(`${type}_line`), haveKind);
  if (staging.maps(`${type}_line`, 'line_number')) return lines;
  return lines.select((line) => ({
    ...line,
    line_number: rowNumber({
      partitionBy: Object.values(versionKeyOf(line)),
      orderBy: [line._file, line._record, line._slot],
    }),
  }));
}

export interface Lines {
  /** Lines that a delivery holds more than once, alike in every field. The first counts, and these are the others. */
  readonly repeated: Model<Line>;
  readonly rows: Relation<Line>;
  readonly haveKind: boolean;
}

export function distinctLines(staging: Staging, type: MedicalType): Lines {
  const haveKind = staging.alwaysMaps(`${type}_line`, 'version_kind');
  const lines = numberedLines(staging, type, haveKind);
  const fresh = sinceBase(lines, staging.baseShard);
  // Two sieves, a quick one and an exact one, leave few lines whose fields have to be compared.
  const suspects = fresh
    .groupBy(
      ({ claim_id, _shard }) => ({ claim_id, _shard }),
      (line) => ({ lines: count(), numbers: distinctAtLeast(line.line_number) }),
    )
    .where((claim) => claim.lines.gt(claim.numbers));
  const sharedNumbers = fresh
    .matching(suspects, (line, claim) => line.claim_id.eq(claim.claim_id).and(line._shard.eq(claim._shard)))
    .groupBy(
      (line) => ({ ...versionKeyOf(line), line_number: line.line_number }),
      () => ({ copies: count() }),
    )
    .where((group) => group.copies.gt(1));
  const copies = fresh
    .matching(sharedNumbers, (line, shared) =>
      line.claim_id.eq(shared.claim_id).and(line.line_number.eq(shared.line_number)),
    )
    .select((line) => {
      const content = Object.values(omit(line, ['_surrogate_id', '_file', '_record', '_slot']));
      return { ...line, _copy: rowNumber({ partitionBy: content, orderBy: [line._file, line._record, line._slot] }) };
    })
    .where((line) => line._copy.gt(1));
  const repeated = addingToBase(model<Line>(`${type}.repeated_line`, copies), staging.baseShard);
  const rows = lines.without(repeated.table, (line, copy) =>
    allOf(
      line._record.eq(copy._record),
      line._slot.eq(copy._slot),
      line._shard.eq(copy._shard),
      line._file.eq(copy._file),
      line.line_number.eq(copy.line_number),
    ),
  );
  return { repeated, rows, haveKind };
}

type Folded = Header & Pick<Received, '_conflicting'>;

/**
 * One row for each version. A header's fields may be repeated on every line, so each is taken once: its least value,
 * which no order of rows can change. Only the amounts of different segments are added.
 */
function foldHeaders(headers: Relation<Header>, unmapped: readonly string[]): Relation<Folded> {
  const isSent = (field: string): boolean => VERSION_KEY.some((key) => key === field) || !unmapped.includes(field);
  const common = (row: Header): Omit<Header, keyof VersionKey | 'segment'> => ({
    ...mapColumns(omit(row, [...VERSION_KEY, 'segment']), min),
    _file: firstBy(row._file, row._surrogate_id),
    _record: firstBy(row._record, row._surrogate_id),
    service_to: max(row.service_to),
    paid_date: max(row.paid_date),
    processed_date: max(row.processed_date),
    // A claim is denied only if all of it is.
    status: max(row.status),
  });
  const segments = headers.groupBy(
    (row) => ({ ...versionKeyOf(row), segment: row.segment }),
    (row) => ({
      ...common(row),
      _conflicting: min(row.paid_amount).ne(max(row.paid_amount)).orElse(false),
    }),
  );
  // A field that is NULL throughout would still take room in each group.
  if (!isSent('segment'))
    return segments.select((row) =>
      mapColumns(row, (value, name) => (isSent(name) ? value : literal(value.kind, null))),
    );
  return segments.groupBy(versionKeyOf, (row) => ({
    ...common(row),
    ...mapValues(pick(row, AMOUNT_COLUMNS), (amount) => sum(amount)),
    segment: literal('text', null),
    _conflicting: max(row._conflicting),
  }));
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

const FROM_LINES = [...AMOUNT_COLUMNS, 'service_from', 'service_to', 'paid_date', 'status'] as const;

/** The fields of a claim that neither its header nor its lines give. */
export function unsentFields(staging: Staging, type: ClaimType): string[] {
  const fromLines = type === 'pharmacy' ? [] : FROM_LINES.filter((field) => staging.maps(`${type}_line`, field));
  const filled: readonly string[] = [...VERSION_KEY, ...fromLines];
  return staging.unmapped(`${type}_claim`).filter((field) => !filled.includes(field));
}

export function receivedVersions(staging: Staging, type: ClaimType, lines: Lines | undefined): Model<Received> {
  const { baseShard } = staging;
  const lineTotals = sinceBase(lines?.rows ?? constantRows(LINE, []), baseShard).groupBy(versionKeyOf, (line) => ({
    ...mapValues(pick(line, AMOUNT_COLUMNS), (amount) => sum(amount)),
    service_from: min(line.service_from),
    service_to: max(line.service_to),
    paid_date: max(line.paid_date),
    status: max(line.status),
    _lines: count(),
  }));
  const headers = sinceBase(headersOf(staging.rows(`${type}_claim`)), baseShard);
  const received = foldHeaders(headers, staging.unmapped(`${type}_claim`))
    .leftJoin(
      lineTotals,
      (header, totals) => isLineOf(lines ?? { haveKind: false }, totals, header),
      (header, totals) => ({
        ...header,
        // The payer's own figure where it sends one, else what the lines say.
        ...mapColumns(pick(header, FROM_LINES), (own, name) => own.orElse(columnOf(totals, name, own.kind))),
        _lines: totals._lines.orElse(0),
      }),
    )
    .leftJoin(
      claimsWithRejects(staging, type),
      (header, lost) => header.claim_id.eq(lost.claim_id).and(header._shard.eq(lost._shard)),
      (header, lost) => ({ ...header, incomplete: lost.claim_id.isNotNull() }),
    );
  const unread = ['_slot', ...unsentFields(staging, type)];
  return addingToBase(sparseModel(`${type}.received`, received, unread), baseShard);
}
