import { mapTo, type Transformer } from '../../domain/claims/transformer';
import type { Expr } from '../../domain/sql/expr';
import { choose, compositeKey, translate } from '../../domain/sql/functions';
import { billTypeOf, facilityStatus } from '../medicare';
import type { RowIn, Tables } from './layouts';
import { headerOf } from './versions';

/** Skilled nursing, swing beds, hospice and inpatient. */
const STAYS = ['20', '30', '50', '60', '61'];
const STILL_A_PATIENT = '30';

const FIRST = 0;
const LAST = 9999;

/** CCLF4 numbers each type of diagnosis by itself. External causes and reasons for the visit go after the others. */
function positionOf({ CLM_PROD_TYPE_CD: type, CLM_VAL_SQNC_NUM: sequence }: RowIn<'cclf4'>): Expr<'integer'> {
  const rank = choose(
    'integer',
    [
      [type.eq('P'), 1],
      [type.eq('A'), 3],
      [type.isIn(['1', 'E']), 1000],
      [type.eq('R'), 2000],
    ],
    2,
  );
  return sequence.orElse(99).times(10).plus(rank);
}

export function partA({ cclf1, cclf2, cclf3, cclf4 }: Tables): Transformer[] {
  return [
    mapTo('facility_claim', cclf1, (row) => {
      const oscar = row.CLM_BLG_PRVDR_OSCAR_NUM.orElse(row.PRVDR_OSCAR_NUM);
      const isStay = row.CLM_TYPE_CD.isIn(STAYS);
      return {
        ...headerOf(row),
        natural_key: compositeKey(oscar, row.CLM_FROM_DT, row.CLM_THRU_DT),
        status: facilityStatus(row.CLM_MDCR_NPMT_RSN_CD),
        service_from: row.CLM_FROM_DT,
        service_to: row.CLM_THRU_DT,
        billed_amount: row.CLM_MDCR_INSTNL_TOT_CHRG_AMT,
        paid_amount: row.CLM_PMT_AMT,
        bill_type: billTypeOf(row.CLM_BILL_FAC_TYPE_CD, row.CLM_BILL_CLSFCTN_CD, row.CLM_BILL_FREQ_CD),
        drg: row.DGNS_DRG_CD.onlyIf(row.DGNS_DRG_CD.matches('[^0]')),
        admission_type: row.CLM_ADMSN_TYPE_CD,
        admission_source: row.CLM_ADMSN_SRC_CD,
        admission_date: row.CLM_FROM_DT.onlyIf(isStay),
        discharge_status: row.BENE_PTNT_STUS_CD,
        discharge_date: row.CLM_THRU_DT.onlyIf(isStay.and(row.BENE_PTNT_STUS_CD.sameAs(STILL_A_PATIENT).not())),
        billing_provider_id: row.CLM_BLG_PRVDR_NPI_NUM.orElse(row.FAC_PRVDR_NPI_NUM, oscar),
        attending_provider_id: row.CLM_ATNDG_PRVDR_NPI_NUM.orElse(row.ATNDG_PRVDR_NPI_NUM),
        operating_provider_id: row.CLM_OPRTG_PRVDR_NPI_NUM.orElse(row.OPRTG_PRVDR_NPI_NUM),
      };
    }),
    mapTo('facility_line', cclf2, (row) => ({
      claim_id: row.CUR_CLM_UNIQ_ID,
      line_number: row.CLM_LINE_NUM,
      service_from: row.CLM_LINE_FROM_DT.orElse(row.CLM_LINE_INSTNL_REV_CTR_DT, row.CLM_FROM_DT),
      service_to: row.CLM_LINE_THRU_DT.orElse(row.CLM_LINE_INSTNL_REV_CTR_DT, row.CLM_THRU_DT),
      revenue_code: row.CLM_LINE_PROD_REV_CTR_CD,
      procedure_code: row.CLM_LINE_HCPCS_CD,
      modifier_1: row.HCPCS_1_MDFR_CD,
      modifier_2: row.HCPCS_2_MDFR_CD,
      modifier_3: row.HCPCS_3_MDFR_CD,
      modifier_4: row.HCPCS_4_MDFR_CD,
      modifier_5: row.HCPCS_5_MDFR_CD,
      quantity: row.CLM_LINE_SRVC_UNIT_QTY,
      paid_amount: row.CLM_LINE_CVRD_PD_AMT,
    })),
    mapTo('facility_diagnosis', cclf1, (row) => {
      const claim = { claim_id: row.CUR_CLM_UNIQ_ID, icd_version: row.DGNS_PRCDR_ICD_IND };
      return [
        { ...claim, code: row.PRNCPL_DGNS_CD, tier: 'principal', position: FIRST },
        { ...claim, code: row.ADMTG_DGNS_CD, tier: 'admitting', position: LAST },
      ];
    }),
    mapTo('facility_diagnosis', cclf4, (row) => ({
      claim_id: row.CUR_CLM_UNIQ_ID,
      code: row.CLM_DGNS_CD,
      position: positionOf(row),
      tier: translate(row.CLM_PROD_TYPE_CD, { P: 'principal', A: 'admitting' }),
      icd_version: row.DGNS_PRCDR_ICD_IND,
      present_on_admission: row.CLM_POA_IND,
    })),
    mapTo('facility_procedure', cclf3, (row) => ({
      claim_id: row.CUR_CLM_UNIQ_ID,
      code: row.CLM_PRCDR_CD,
      position: row.CLM_VAL_SQNC_NUM,
      icd_version: row.DGNS_PRCDR_ICD_IND,
      procedure_date: row.CLM_PRCDR_PRFRM_DT,
    })),
  ];
}
