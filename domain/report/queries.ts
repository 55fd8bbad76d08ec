// What the report and the dry run ask of a release, beyond its manifest. Every query counts or adds: none gives a member's row.
import { GOLD, type GoldName } from '../claims/gold';
import { goldTable } from '../claims/gold-tables';
import { rejectsName } from '../claims/partner';
import { CLAIM_TYPES } from '../claims/targets';
import { REJECTS, rejectsOf } from '../layout/rejects';
import { mapValues, pick } from '../objects';
import { count, descending, min, sum } from '../sql/aggregates';
import type { Expr } from '../sql/expr';
import { daysBetween, startOfMonth } from '../sql/functions';
import { type AnyRelation, type Relation, unionOf } from '../sql/relation';
import { conform, type Row, type RowOf } from '../sql/row';

const CLAIM = {
  ...pick(GOLD.pharmacy_claim, ['service_from', 'service_to', 'paid_date', 'paid_amount']),
  type: 'text',
} as const;

const claims = (): Relation<RowOf<typeof CLAIM>> =>
  unionOf(
    CLAIM,
    CLAIM_TYPES.map((type) => goldTable(`${type}_claim`).select((claim) => conform(CLAIM, { ...claim, type }))),
  );

export type MonthlyPaid = RowOf<{ month: 'date'; type: 'text'; claims: 'integer'; paid: 'money' }>;

export const paidByMonth = (): Relation<MonthlyPaid> =>
  claims().groupBy(
    (claim) => ({ month: startOfMonth(claim.service_from), type: claim.type }),
    (claim) => ({ claims: count(), paid: sum(claim.paid_amount) }),
  );

export type MonthlyMembers = RowOf<{ month: 'date'; members: 'integer' }>;

export const membersByMonth = (): Relation<MonthlyMembers> =>
  goldTable('member_month').groupBy(
    ({ month }) => ({ month }),
    () => ({ members: count() }),
  );

export type Lag = RowOf<{ days: 'integer'; claims: 'integer' }>;

/** Claims by the days from their last day of service to their payment. */
export const claimsByLag = (): Relation<Lag> =>
  claims()
    .groupBy(
      (claim) => ({ days: daysBetween(claim.service_to.orElse(claim.service_from), claim.paid_date) }),
      () => ({ claims: count() }),
    )
    .where(({ days }) => days.isNotNull());

/** One row, with the number of values in each column. */
export function valueCounts(name: GoldName): Relation<Record<string, Expr<'integer'>>> {
  const rows: Relation<Row> = goldTable(name);
  return rows.groupBy(
    () => ({}),
    (row) => mapValues(row, (column) => count(column)),
  );
}

export type RejectCount = RowOf<{ layout: 'text'; column: 'text'; reason: 'text'; records: 'integer' }>;

/** A reason never quotes a cell, and the raw record is not read. */
export function rejectsByReason(layouts: readonly string[]): AnyRelation & { readonly row: RejectCount } {
  return unionOf(
    REJECTS,
    layouts.map((layout) => rejectsOf(rejectsName(layout), layout)),
  )
    .groupBy(
      (reject) => pick(reject, ['layout', 'column', 'reason']),
      () => ({ records: count() }),
    )
    .orderBy((row) => [descending(row.records), row.layout, row.column, row.reason]);
}

export type Rejects = Relation<RowOf<typeof REJECTS>>;
export type RejectGroupRow = RejectCount & RowOf<{ shard: 'date'; file: 'text'; firstRecord: 'integer' }>;

export function rejectGroups(rejects: Rejects): AnyRelation & { readonly row: RejectGroupRow } {
  return rejects
    .groupBy(
      (reject) => pick(reject, ['layout', 'shard', 'file', 'column', 'reason']),
      (reject) => ({ records: count(), firstRecord: min(reject.record_number) }),
    )
    .orderBy((row) => [descending(row.records), row.shard, row.file, row.firstRecord]);
}
