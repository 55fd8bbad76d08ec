// Tuva has 25 numbered columns for a claim's diagnoses and for its procedures, and knows only ICD.
import { goldTable } from '../claims/gold-tables';
import { descending, max, rowNumber } from '../sql/aggregates';
import type { Expr } from '../sql/expr';
import type { Relation } from '../sql/relation';
import type { Row, RowOf } from '../sql/row';
import { CODE_SLOTS } from './columns';

type Code = RowOf<{ claim_id: 'claim key'; position: 'integer'; tier: 'text'; codeset: 'text'; code: 'text' }>;
export type Pivoted = Row & RowOf<{ claim_id: 'claim key' }>;

function pivot<R extends Code>(
  codes: Relation<R>,
  stem: string,
  detail: string,
  detailOf: (code: R) => Expr,
): Relation<Pivoted> {
  return codes
    .where((code) => code.codeset.matches('^ICD-(9|10)-'))
    .select((code) => ({
      ...code,
      slot: rowNumber({
        partitionBy: [code.claim_id],
        orderBy: [descending(code.tier.sameAs('principal')), code.position],
      }),
    }))
    .groupBy(
      (code) => ({ claim_id: code.claim_id }),
      (code): Row => {
        const at = (slot: number, value: Expr): Expr => max(value.onlyIf(code.slot.eq(slot)));
        const columns = CODE_SLOTS.flatMap((slot) => [
          [`${stem}_code_${slot}`, at(slot, code.code)] as const,
          [`${stem}_${detail}_${slot}`, at(slot, detailOf(code))] as const,
        ]);
        return { [`${stem}_code_type`]: at(1, code.codeset.lower()), ...Object.fromEntries(columns) };
      },
    );
}

/** The admitting diagnosis is a first guess, for which Tuva has no column. As a secondary one it would count as found. */
export const diagnosisColumns = (): Relation<Pivoted> =>
  pivot(
    goldTable('claim_diagnosis').where((code) => code.tier.sameAs('admitting').not()),
    'diagnosis',
    'poa',
    (code) => code.present_on_admission,
  );

export const procedureColumns = (): Relation<Pivoted> =>
  pivot(goldTable('claim_procedure'), 'procedure', 'date', (code) => code.procedure_date);
