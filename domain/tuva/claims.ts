import { AMOUNT_COLUMNS, GOLD } from '../claims/gold';
import { goldTable } from '../claims/gold-tables';
import { MEDICAL_TYPES, type MedicalType } from '../claims/targets';
import { mapValues, pick } from '../objects';
import { min, sum } from '../sql/aggregates';
import { type Expr, literal } from '../sql/expr';
import { addAmounts, choose } from '../sql/functions';
import { type Relation, unionOf } from '../sql/relation';
import { columnOf, conform, type Row, type RowOf } from '../sql/row';
import { diagnosisColumns, type Pivoted, procedureColumns } from './codes';
import { flag, withClaimContext, withProvider } from './lookups';

const CLAIM = { ...GOLD.professional_claim, ...GOLD.facility_claim, claim_type: 'text' } as const;
const LINE = { ...GOLD.professional_line, ...GOLD.facility_line } as const;
const CLAIM_TYPE_NAMES = { professional: 'professional', facility: 'institutional' } satisfies Record<
  MedicalType,
  string
>;

type Amounts = Record<(typeof AMOUNT_COLUMNS)[number], Expr<'money'>>;

const amountColumns = (amounts: Amounts): Row => ({
  ...pick(amounts, ['paid_amount', 'allowed_amount', 'coinsurance_amount', 'deductible_amount']),
  charge_amount: amounts.billed_amount,
  copayment_amount: amounts.copay_amount,
  total_cost_amount: addAmounts(
    amounts.paid_amount,
    amounts.cob_amount,
    amounts.copay_amount,
    amounts.deductible_amount,
    amounts.coinsurance_amount,
  ),
});

function withCodes<R extends Row & RowOf<{ claim_id: 'claim key' }>>(
  rows: Relation<R>,
  codes: Relation<Pivoted>,
): Relation<R> {
  return rows.leftJoin(
    codes,
    (row, columns) => row.claim_id.eq(columns.claim_id),
    (row, columns): R => ({ ...columns, ...row }),
  );
}

/**
 * One row for each line, or for a claim that has none. Tuva adds up rows, so lines keep an amount only where they add
 * up to their claim's. Else the claim's goes on its first line, whole, and the others hold 0.
 */
export function medicalClaims(): Relation<Row> {
  const claims = unionOf(
    CLAIM,
    MEDICAL_TYPES.map((type) =>
      goldTable(`${type}_claim`).select((claim) => conform(CLAIM, { ...claim, claim_type: CLAIM_TYPE_NAMES[type] })),
    ),
  );
  const lines = unionOf(
    LINE,
    MEDICAL_TYPES.map((type) => goldTable(`${type}_line`).select((line) => conform(LINE, line))),
  );
  const lineTotals = lines.groupBy(
    ({ claim_id }) => ({ claim_id }),
    (line) => ({
      ...mapValues(pick(line, AMOUNT_COLUMNS), (amount) => sum(amount)),
      first_line: min(line.line_number),
    }),
  );

  const headers = withProvider(
    withClaimContext(claims),
    (claim) => claim.billing_provider_id,
    ({ npi, tin }) => ({ billing_npi: npi, billing_tin: tin }),
  ).leftJoin(
    lineTotals,
    (claim, totals) => claim.claim_id.eq(totals.claim_id),
    (claim, totals) => ({
      ...claim,
      ...Object.fromEntries(AMOUNT_COLUMNS.map((name) => [`adds_up_${name}`, totals[name].eq(claim[name])])),
      first_line: totals.first_line,
    }),
  );

  const rows = headers.leftJoin(
    lines,
    (claim, line) => claim.claim_id.eq(line.claim_id),
    (claim, line) => {
      const amounts = mapValues(pick(claim, AMOUNT_COLUMNS), (whole, name) =>
        choose('money', [
          [columnOf(claim, `adds_up_${name}`, 'boolean'), columnOf(line, name, 'money')],
          [line.line_number.sameAs(claim.first_line), whole],
          [whole.isNotNull(), 0],
        ]),
      );
      // Gold does not say which grouper gave a DRG. Only Medicare's is certain.
      const isMsDrg = claim.drg.isNotNull().and(claim.line_of_business.isIn(['medicare', 'dsnp']));
      return {
        ...pick(claim, ['claim_id', 'claim_type', 'person_id', 'plan', 'admission_date', 'discharge_date']),
        ...pick(claim, ['billing_npi', 'billing_tin', 'file_name', 'file_date']),
        ...amountColumns(amounts),
        claim_line_number: line.line_number.orElse(1),
        member_id: claim.partner_member_id,
        claim_start_date: claim.service_from,
        claim_end_date: claim.service_to,
        claim_line_start_date: line.service_from.orElse(claim.service_from),
        claim_line_end_date: line.service_to.orElse(claim.service_to),
        admit_source_code: claim.admission_source,
        admit_type_code: claim.admission_type,
        discharge_disposition_code: claim.discharge_status,
        place_of_service_code: line.place_of_service,
        bill_type_code: claim.bill_type,
        drg_code_type: literal('text', 'ms-drg').onlyIf(isMsDrg),
        drg_code: claim.drg,
        revenue_center_code: line.revenue_code,
        service_unit_quantity: line.quantity,
        hcpcs_code: line.procedure_code,
        hcpcs_modifier_1: line.modifier_1,
        hcpcs_modifier_2: line.modifier_2,
        hcpcs_modifier_3: line.modifier_3,
        hcpcs_modifier_4: line.modifier_4,
        hcpcs_modifier_5: line.modifier_5,
        rendering_provider_id: line.servicing_provider_id.orElse(claim.attending_provider_id),
        facility_npi: claim.billing_npi.onlyIf(claim.claim_type.eq(CLAIM_TYPE_NAMES.facility)),
        paid_date: line.paid_date.orElse(claim.paid_date),
        in_network_flag: flag(line.in_network_flag),
      };
    },
  );
  const rendered = withProvider(
    rows,
    (row) => row.rendering_provider_id,
    ({ npi, tin }) => ({ rendering_npi: npi, rendering_tin: tin }),
  );
  return withCodes(withCodes(rendered, diagnosisColumns()), procedureColumns()).select((row): Row => row);
}

export function pharmacyClaims(): Relation<Row> {
  const prescribed = withProvider(
    withClaimContext(goldTable('pharmacy_claim')),
    (fill) => fill.prescriber_provider_id,
    ({ npi }) => ({ prescribing_provider_npi: npi }),
  );
  return withProvider(
    prescribed,
    (fill) => fill.pharmacy_provider_id,
    (pharmacy) => ({ dispensing_provider_npi: pharmacy.npi, in_network_flag: flag(pharmacy.in_network_flag) }),
  ).select((fill): Row => ({
    ...fill,
    ...amountColumns({ ...fill, allowed_amount: fill.allowed_amount.orElse(fill.gross_cost_amount) }),
    claim_line_number: literal('integer', 1),
    member_id: fill.partner_member_id,
    dispensing_date: fill.service_from,
    ndc_code: fill.ndc,
    refills: fill.fill_number,
  }));
}
