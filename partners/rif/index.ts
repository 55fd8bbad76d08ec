// CMS's research identifiable files, in the pipe-delimited form that its Beneficiary FHIR Data project and Synthea use.
import { definePartner } from '../../domain/claims/partner';
import { mapTo, type Transformer } from '../../domain/claims/transformer';
import { addAmounts, addMonths, choose, concat, endOfMonth, least, parseDate } from '../../domain/sql/functions';
import { FEE_FOR_SERVICE, raceOf, sexOf } from '../medicare';
import { MONTHS } from './beneficiary-layouts';
import { facilityClaims } from './facility';
import { isFinal, withdrawals } from './final-action';
import { layouts, type Tables } from './layouts';
import { professionalClaims } from './professional';

const MEDICARE_ADVANTAGE = 'MA';

function beneficiaries({ beneficiary }: Tables): Transformer[] {
  const years = beneficiary.select((row) => ({
    ...row,
    january: parseDate(concat(row.RFRNC_YR.asText(), '-01-01'), '%Y-%m-%d'),
  }));
  return [
    mapTo('member', beneficiary, (row) => ({
      member_id: row.BENE_ID,
      first_name: row.BENE_GVN_NAME,
      middle_name: row.BENE_MDL_NAME,
      last_name: row.BENE_SRNM_NAME,
      birth_date: row.BENE_BIRTH_DT,
      death_date: row.DEATH_DT,
      sex: sexOf(row.BENE_SEX_IDENT_CD),
      race: raceOf(row.BENE_RACE_CD),
      address_line_1: row.DRVD_LINE_1_ADR,
      address_line_2: row.DRVD_LINE_2_ADR,
      city: row.CITY_NAME,
      state: row.STATE_CD,
      zip: row.BENE_ZIP_CD,
    })),
    mapTo('eligibility', years, (row) =>
      MONTHS.map((month) => {
        const start = addMonths(row.january, month - 1);
        const end = least(endOfMonth(start), row.DEATH_DT);
        // 0 is no plan, and 4 a demonstration within fee for service.
        const isInPlan = row[`HMO_${month}_IND`].isIn(['0', '4']).not();
        return {
          when: row[`MDCR_ENTLMT_BUYIN_${month}_IND`].ne('0').and(start.lte(end)),
          member_id: row.BENE_ID,
          start_date: start,
          end_date: end,
          line_of_business: choose('text', [[isInPlan, MEDICARE_ADVANTAGE]], FEE_FOR_SERVICE),
        };
      }),
    ),
  ];
}

function drugEvents({ pde }: Tables): Transformer[] {
  // Under the names of the other claim files, whose rule for final actions it shares.
  const events = pde.select((row) => ({
    ...row,
    CLM_ID: row.PDE_ID,
    CLM_PMT_AMT: row.CVRD_D_PLAN_PD_AMT,
    DML_IND: choose('text', [[row.ADJSTMT_DLTN_CD.eq('D'), 'DELETE']], row.DML_IND),
  }));
  return [
    mapTo('pharmacy_claim', events.where(isFinal), (row) => ({
      claim_id: row.PDE_ID,
      member_id: row.BENE_ID,
      status: 'paid',
      service_from: row.SRVC_DT,
      service_to: row.SRVC_DT,
      paid_date: row.PD_DT,
      line_of_business: FEE_FOR_SERVICE,
      paid_amount: row.CVRD_D_PLAN_PD_AMT,
      cob_amount: addAmounts(row.OTHR_TROOP_AMT, row.PLRO_AMT),
      copay_amount: row.PTNT_PAY_AMT,
      gross_cost_amount: row.TOT_RX_CST_AMT,
      ndc: row.PROD_SRVC_ID,
      quantity: row.QTY_DSPNSD_NUM,
      days_supply: row.DAYS_SUPLY_NUM,
      fill_number: row.FILL_NUM,
      daw_code: row.DAW_PROD_SLCTN_CD,
      prescriber_provider_id: row.PRSCRBR_ID,
      pharmacy_provider_id: row.SRVC_PRVDR_ID,
    })),
    withdrawals('pharmacy', events),
  ];
}

export const rif = definePartner({
  name: 'rif',
  layouts,
  undatedShard: { latestIn: ['carrier', 'NCH_WKLY_PROC_DT'] },
  enrolMembersFrom: ['beneficiary'],
  providerIdsAreNpis: true,
  linesOfBusiness: {
    [FEE_FOR_SERVICE]: ['medicare', 'fee_for_service'],
    [MEDICARE_ADVANTAGE]: ['medicare', 'medicare_advantage'],
  },
  transformers: (silver) => [
    ...beneficiaries(silver),
    ...professionalClaims(silver),
    ...facilityClaims(silver),
    ...drugEvents(silver),
  ],
});
