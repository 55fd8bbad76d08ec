// A claim's lines: whose they are, their numbers, and which of them came twice.
import { omit } from '../../objects';
import { model, type Model } from '../../pipeline/model';
import { count, distinctAtLeast, rowNumber } from '../../sql/aggregates';
import { type Condition, type Expr, literal } from '../../sql/expr';
import { allOf } from '../../sql/functions';
import type { Relation } from '../../sql/relation';
import { conform, type Row, type RowOf } from '../../sql/row';
import type { Staging } from '../staging';
import { type MedicalType, STAGING, TARGETS } from '../targets';
import { addingToBase, sinceBase } from './amendment';
import { type VersionKey, versionKeyOf } from './version-key';

/** The fields that every kind of line has. The others come along by name. */
export const LINE = { ...omit(TARGETS.facility_line, ['revenue_code']), ...STAGING };
export type Line = RowOf<typeof LINE>;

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
  /** With and without those. */
  readonly all: Relation<Line>;
  readonly rows: Relation<Line>;
  readonly haveKind: boolean;
}

export function distinctLines(staging: Staging, type: MedicalType): Lines {
  // Where nothing has a kind, all are originals.
  const haveKind =
    staging.alwaysMaps(`${type}_line`, 'version_kind') ||
    !(staging.maps(`${type}_line`, 'version_kind') || staging.maps(`${type}_claim`, 'version_kind'));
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
  return { repeated, all: lines, rows, haveKind };
}
