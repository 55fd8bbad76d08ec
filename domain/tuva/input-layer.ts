import type { Release } from '../claims/release';
import { keysOf } from '../objects';
import type { AnyModel } from '../pipeline/model';
import { sum } from '../sql/aggregates';
import { type Relation, unionOf } from '../sql/relation';
import { conform, type Row, type RowOf } from '../sql/row';
import { medicalClaims, pharmacyClaims } from './claims';
import { TUVA } from './columns';
import { eligibility, labResults, providerAttribution } from './members';

const PAID = { paid_amount: 'money' } as const;

/** A release's gold as the Tuva Project's input tables, and the query that adds up what they say was paid. */
export function tuvaInputLayer({ partner, createdAt, inputs }: Release): {
  tables: AnyModel[];
  totalPaid: Relation<RowOf<{ paid: 'money' }>>;
} {
  const rows: Record<keyof typeof TUVA, Relation<Row>> = {
    eligibility: eligibility(inputs.shard),
    medical_claim: medicalClaims(),
    pharmacy_claim: pharmacyClaims(),
    provider_attribution: providerAttribution(),
    lab_result: labResults(),
  };
  const source = { payer: partner, data_source: partner, ingest_datetime: createdAt.slice(0, 19).replace('T', ' ') };
  return {
    tables: keysOf(TUVA).map((name) => ({
      name,
      query: rows[name].select((row) => conform(TUVA[name], { ...row, ...source })),
    })),
    totalPaid: unionOf(
      PAID,
      [rows.medical_claim, rows.pharmacy_claim].map((claims) => claims.select((row) => conform(PAID, row))),
    ).groupBy(
      () => ({}),
      (row) => ({ paid: sum(row.paid_amount) }),
    ),
  };
}
