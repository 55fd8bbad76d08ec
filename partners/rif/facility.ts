import { type Mapping, mapTo, type Transformer } from '../../domain/claims/transformer';
import { slots } from '../../domain/layout/column';
import { addAmounts } from '../../domain/sql/functions';
import { billTypeOf, facilityStatus, FEE_FOR_SERVICE } from '../medicare';
import { isFinal, withdrawals } from './final-action';
import type { RowIn, Tables } from './layouts';

type StayRow = RowIn<'inpatient' | 'snf'>;
type PricedRow = RowIn<'outpatient' | 'hha' | 'hospice'>;
type ClaimRow = StayRow | PricedRow;
type Diagnosis = Mapping<'facility_diagnosis'>;

const header = (row: ClaimRow): Mapping<'facility_claim'> => ({
  claim_id: row.CLM_ID,
  member_id: row.BENE_ID,
  status: facilityStatus(row.CLM_MDCR_NON_PMT_RSN_CD),
  service_from: row.CLM_FROM_DT,
  service_to: row.CLM_THRU_DT,
  paid_date: row.NCH_WKLY_PROC_DT,
  line_of_business: FEE_FOR_SERVICE,
  billed_amount: row.CLM_TOT_CHRG_AMT,
  paid_amount: row.CLM_PMT_AMT,
  cob_amount: row.NCH_PRMRY_PYR_CLM_PD_AMT,
  bill_type: billTypeOf(row.CLM_FAC_TYPE_CD, row.CLM_SRVC_CLSFCTN_TYPE_CD, row.CLM_FREQ_CD),
  discharge_status: row.PTNT_DSCHRG_STUS_CD,
  billing_provider_id: row.ORG_NPI_NUM.orElse(row.PRVDR_NUM),
  attending_provider_id: row.AT_PHYSN_NPI,
});

const stay = (row: StayRow): Mapping<'facility_claim'> => ({
  ...header(row),
  drg: row.CLM_DRG_CD,
  admission_type: row.CLM_IP_ADMSN_TYPE_CD,
  admission_source: row.CLM_SRC_IP_ADMSN_CD,
  admission_date: row.CLM_ADMSN_DT,
  discharge_date: row.NCH_BENE_DSCHRG_DT,
  deductible_amount: addAmounts(row.NCH_BENE_IP_DDCTBL_AMT, row.NCH_BENE_BLOOD_DDCTBL_LBLTY_AM),
  coinsurance_amount: row.NCH_BENE_PTA_COINSRNC_LBLTY_AM,
  operating_provider_id: row.OP_PHYSN_NPI,
});

const line = (row: ClaimRow): Mapping<'facility_line'> => ({
  claim_id: row.CLM_ID,
  line_number: row.CLM_LINE_NUM,
  status: facilityStatus(row.CLM_MDCR_NON_PMT_RSN_CD),
  service_from: row.CLM_FROM_DT,
  service_to: row.CLM_THRU_DT,
  paid_date: row.NCH_WKLY_PROC_DT,
  revenue_code: row.REV_CNTR,
  procedure_code: row.HCPCS_CD,
  quantity: row.REV_CNTR_UNIT_CNT,
  billed_amount: row.REV_CNTR_TOT_CHRG_AMT,
});

/** A stay is paid as a whole. Only the other files have a payment and a date on each line. */
const pricedLine = (row: PricedRow): Mapping<'facility_line'> => ({
  ...line(row),
  service_from: row.REV_CNTR_DT.orElse(row.CLM_FROM_DT),
  service_to: row.REV_CNTR_DT.orElse(row.CLM_THRU_DT),
  modifier_1: row.HCPCS_1ST_MDFR_CD,
  modifier_2: row.HCPCS_2ND_MDFR_CD,
  paid_amount: row.REV_CNTR_PMT_AMT_AMT,
});

/** Only inpatient claims say whether a condition was present on admission. */
const diagnoses = (row: ClaimRow): Diagnosis[] => [
  { claim_id: row.CLM_ID, code: row.PRNCPAL_DGNS_CD, icd_version: row.PRNCPAL_DGNS_VRSN_CD, tier: 'principal' },
  ...slots(25).map((n) => ({
    claim_id: row.CLM_ID,
    code: row[`ICD_DGNS_CD${n}`],
    icd_version: row[`ICD_DGNS_VRSN_CD${n}`],
    present_on_admission: 'CLM_POA_IND_SW1' in row ? row[`CLM_POA_IND_SW${n}`] : undefined,
  })),
  ...slots(12).map((n) => ({
    claim_id: row.CLM_ID,
    code: row[`ICD_DGNS_E_CD${n}`],
    icd_version: row[`ICD_DGNS_E_VRSN_CD${n}`],
    present_on_admission: 'CLM_POA_IND_SW1' in row ? row[`CLM_E_POA_IND_SW${n}`] : undefined,
  })),
];

const stayDiagnoses = (row: StayRow): Diagnosis[] => [
  ...diagnoses(row),
  { claim_id: row.CLM_ID, code: row.ADMTG_DGNS_CD, icd_version: row.ADMTG_DGNS_VRSN_CD, tier: 'admitting' },
];

const procedures = (row: StayRow | RowIn<'outpatient'>): Mapping<'facility_procedure'>[] =>
  slots(25).map((n) => ({
    claim_id: row.CLM_ID,
    code: row[`ICD_PRCDR_CD${n}`],
    icd_version: row[`ICD_PRCDR_VRSN_CD${n}`],
    procedure_date: row[`PRCDR_DT${n}`],
  }));

export function facilityClaims(silver: Tables): Transformer[] {
  const stays = [silver.inpatient.select((row): StayRow => row), silver.snf.select((row): StayRow => row)];
  const priced = [
    silver.outpatient.select((row): PricedRow => row),
    silver.hha.select((row): PricedRow => row),
    silver.hospice.select((row): PricedRow => row),
  ];
  return [
    ...stays.flatMap((file) => [
      mapTo('facility_claim', file.where(isFinal), stay),
      mapTo('facility_line', file.where(isFinal), line),
      mapTo('facility_diagnosis', file.where(isFinal), stayDiagnoses),
      mapTo('facility_procedure', file.where(isFinal), procedures),
      withdrawals('facility', file),
    ]),
    mapTo('facility_claim', silver.outpatient.where(isFinal), (row) => ({
      ...header(row),
      deductible_amount: addAmounts(row.NCH_BENE_PTB_DDCTBL_AMT, row.NCH_BENE_BLOOD_DDCTBL_LBLTY_AM),
      coinsurance_amount: row.NCH_BENE_PTB_COINSRNC_AMT,
      operating_provider_id: row.OP_PHYSN_NPI,
    })),
    mapTo('facility_procedure', silver.outpatient.where(isFinal), procedures),
    mapTo('facility_claim', silver.hha.where(isFinal), (row) => ({ ...header(row), admission_date: row.CLM_ADMSN_DT })),
    mapTo('facility_claim', silver.hospice.where(isFinal), (row) => ({
      ...header(row),
      admission_date: row.CLM_HOSPC_START_DT_ID,
      discharge_date: row.NCH_BENE_DSCHRG_DT,
    })),
    ...priced.flatMap((file) => [
      mapTo('facility_line', file.where(isFinal), pricedLine),
      mapTo('facility_diagnosis', file.where(isFinal), diagnoses),
      withdrawals('facility', file),
    ]),
  ];
}
