import { type Mapping, mapTo, type Transformer } from '../../domain/claims/transformer';
import { slots } from '../../domain/layout/column';
import { literal } from '../../domain/sql/expr';
import { FEE_FOR_SERVICE, lineStatus } from '../medicare';
import { isFinal, withdrawals } from './final-action';
import type { RowIn, Tables } from './layouts';

type ClaimRow = RowIn<'carrier' | 'dme'>;

const header = (row: ClaimRow): Mapping<'professional_claim'> => ({
  claim_id: row.CLM_ID,
  member_id: row.BENE_ID,
  service_from: row.CLM_FROM_DT,
  service_to: row.CLM_THRU_DT,
  paid_date: row.NCH_WKLY_PROC_DT,
  line_of_business: FEE_FOR_SERVICE,
  billed_amount: row.NCH_CARR_CLM_SBMTD_CHRG_AMT,
  allowed_amount: row.NCH_CARR_CLM_ALOWD_AMT,
  paid_amount: row.CLM_PMT_AMT,
  cob_amount: row.CARR_CLM_PRMRY_PYR_PD_AMT,
  deductible_amount: row.CARR_CLM_CASH_DDCTBL_APLD_AMT,
  referring_provider_id: row.RFR_PHYSN_NPI,
});

const line = (row: ClaimRow): Mapping<'professional_line'> => ({
  claim_id: row.CLM_ID,
  line_number: row.LINE_NUM,
  status: lineStatus(row.CARR_CLM_PMT_DNL_CD, row.LINE_PRCSG_IND_CD, row.LINE_NCH_PMT_AMT),
  service_from: row.LINE_1ST_EXPNS_DT,
  service_to: row.LINE_LAST_EXPNS_DT,
  paid_date: row.NCH_WKLY_PROC_DT,
  procedure_code: row.HCPCS_CD,
  modifier_1: row.HCPCS_1ST_MDFR_CD,
  modifier_2: row.HCPCS_2ND_MDFR_CD,
  modifier_3: row.HCPCS_3RD_MDFR_CD,
  modifier_4: row.HCPCS_4TH_MDFR_CD,
  quantity: row.LINE_SRVC_CNT,
  cob_flag: row.LINE_BENE_PRMRY_PYR_PD_AMT.ne(0),
  billed_amount: row.LINE_SBMTD_CHRG_AMT,
  allowed_amount: row.LINE_ALOWD_CHRG_AMT,
  paid_amount: row.LINE_NCH_PMT_AMT,
  cob_amount: row.LINE_BENE_PRMRY_PYR_PD_AMT,
  deductible_amount: row.LINE_BENE_PTB_DDCTBL_AMT,
  coinsurance_amount: row.LINE_COINSRNC_AMT,
  place_of_service: row.LINE_PLACE_OF_SRVC_CD,
  diagnosis_code_1: row.LINE_ICD_DGNS_CD,
});

const diagnoses = (row: ClaimRow): Mapping<'professional_diagnosis'>[] =>
  [
    { code: row.PRNCPAL_DGNS_CD, icd_version: row.PRNCPAL_DGNS_VRSN_CD, tier: literal('text', 'principal') },
    ...slots(12).map((n) => ({ code: row[`ICD_DGNS_CD${n}`], icd_version: row[`ICD_DGNS_VRSN_CD${n}`] })),
  ].map((diagnosis) => ({ claim_id: row.CLM_ID, ...diagnosis }));

export function professionalClaims(silver: Tables): Transformer[] {
  const carrier = silver.carrier.where(isFinal);
  const dme = silver.dme.where(isFinal);
  return [
    mapTo('professional_claim', carrier, (row) => ({
      ...header(row),
      billing_provider_id: row.CARR_CLM_BLG_NPI_NUM.orElse(row.ORG_NPI_NUM),
    })),
    mapTo('professional_line', carrier, (row) => ({ ...line(row), servicing_provider_id: row.PRF_PHYSN_NPI })),
    mapTo('professional_diagnosis', carrier, diagnoses),
    withdrawals('professional', silver.carrier),
    mapTo('professional_claim', dme, (row) => ({ ...header(row), billing_provider_id: row.PRVDR_NPI })),
    mapTo('professional_line', dme, (row) => ({ ...line(row), servicing_provider_id: row.PRVDR_NPI })),
    mapTo('professional_diagnosis', dme, diagnoses),
    withdrawals('professional', silver.dme),
  ];
}
