// CMS's public DE-SynPUF: synthetic Medicare claims of 2008 to 2010. They are final actions, coded in ICD-9.
import { definePartner, type Silver } from '../../domain/claims/partner';
import { type Mapping, mapTo, type Transformer } from '../../domain/claims/transformer';
import { slots } from '../../domain/layout/column';
import {
  addAmounts,
  addDays,
  addMonths,
  anyOf,
  choose,
  concat,
  endOfMonth,
  greatest,
  least,
  parseDate,
  translate,
} from '../../domain/sql/functions';
import { literal } from '../../domain/sql/expr';
import { CARRIER_LINES, FACILITY_LINES, layouts } from './layouts';

type Tables = Silver<typeof layouts>;
type FacilityRow = Tables['inpatient' | 'outpatient']['row'];

const MEDICARE = 'FFS';
const ICD_9 = '9';

function beneficiaries({ beneficiary }: Tables): Transformer[] {
  return [
    mapTo('member', beneficiary, (row) => ({
      member_id: row.DESYNPUF_ID,
      birth_date: row.BENE_BIRTH_DT,
      death_date: row.BENE_DEATH_DT,
      sex: translate(row.BENE_SEX_IDENT_CD, { '1': 'male', '2': 'female' }),
      race: translate(row.BENE_RACE_CD, { '1': 'white', '2': 'black', '3': 'other', '5': 'hispanic' }),
    })),
    // A file says how many months of its year were covered, not which. They are taken to run up to the year's end,
    // as a new beneficiary's do, or up to the month of death.
    mapTo('eligibility', beneficiary, (row) => {
      const firstDay = parseDate(concat(row._file.extract('(?i)(20\\d\\d)_Beneficiary'), '-01-01'), '%Y-%m-%d');
      const months = greatest(row.BENE_HI_CVRAGE_TOT_MONS, row.BENE_SMI_CVRAGE_TOT_MONS);
      const lastDay = least(addDays(addMonths(firstDay, 12), -1), endOfMonth(row.BENE_DEATH_DT));
      return {
        when: months.gt(0).and(lastDay.gte(firstDay)),
        member_id: row.DESYNPUF_ID,
        start_date: greatest(firstDay, addMonths(addDays(lastDay, 1), months.negated())),
        end_date: lastDay,
        line_of_business: MEDICARE,
      };
    }),
  ];
}

function carrierClaims({ carrier }: Tables): Transformer[] {
  return [
    mapTo('professional_claim', carrier, (row) => ({
      claim_id: row.CLM_ID,
      member_id: row.DESYNPUF_ID,
      service_from: row.CLM_FROM_DT,
      service_to: row.CLM_THRU_DT,
      line_of_business: MEDICARE,
      paid_amount: addAmounts(...CARRIER_LINES.map((n) => row[`LINE_NCH_PMT_AMT_${n}`])),
    })),
    mapTo('professional_line', carrier, (row) =>
      CARRIER_LINES.map((n) => {
        const amounts = {
          paid_amount: row[`LINE_NCH_PMT_AMT_${n}`],
          deductible_amount: row[`LINE_BENE_PTB_DDCTBL_AMT_${n}`],
          cob_amount: row[`LINE_BENE_PRMRY_PYR_PD_AMT_${n}`],
          coinsurance_amount: row[`LINE_COINSRNC_AMT_${n}`],
          allowed_amount: row[`LINE_ALOWD_CHRG_AMT_${n}`],
        };
        const indicator = row[`LINE_PRCSG_IND_CD_${n}`];
        // A is "allowed"; R and S are allowed too, if they have an allowed charge.
        const isAllowed = anyOf(
          indicator.eq('A'),
          amounts.paid_amount.ne(0),
          indicator.isIn(['R', 'S']).and(amounts.allowed_amount.gt(0)),
        );
        return {
          // An unused slot holds zeros, and a used one may lack its code.
          when: anyOf(row[`HCPCS_CD_${n}`].isNotNull(), ...Object.values(amounts).map((amount) => amount.ne(0))),
          ...amounts,
          claim_id: row.CLM_ID,
          line_number: n,
          status: choose('text', [
            [isAllowed, 'paid'],
            [indicator.isNotNull(), 'denied'],
          ]),
          service_from: row.CLM_FROM_DT,
          service_to: row.CLM_THRU_DT,
          procedure_code: row[`HCPCS_CD_${n}`],
          servicing_provider_id: row[`PRF_PHYSN_NPI_${n}`],
          diagnosis_code_1: row[`LINE_ICD9_DGNS_CD_${n}`],
        };
      }),
    ),
    mapTo('professional_diagnosis', carrier, (row) =>
      slots(8).map((n) => ({ claim_id: row.CLM_ID, code: row[`ICD9_DGNS_CD_${n}`], icd_version: ICD_9 })),
    ),
  ];
}

/** A claim may come in two segments, each with payments, codes and lines of its own. */
const facilityHeader = (row: FacilityRow): Mapping<'facility_claim'> => ({
  claim_id: row.CLM_ID,
  segment: row.SEGMENT,
  member_id: row.DESYNPUF_ID,
  status: 'paid',
  service_from: row.CLM_FROM_DT,
  service_to: row.CLM_THRU_DT,
  line_of_business: MEDICARE,
  paid_amount: row.CLM_PMT_AMT,
  cob_amount: row.NCH_PRMRY_PYR_CLM_PD_AMT,
  billing_provider_id: row.PRVDR_NUM,
  attending_provider_id: row.AT_PHYSN_NPI,
  operating_provider_id: row.OP_PHYSN_NPI,
});

const acrossSegments = (row: FacilityRow, slot: number, perSegment: number): FacilityRow['SEGMENT'] =>
  row.SEGMENT.minus(1).times(perSegment).plus(slot);

function facilityClaims({ inpatient, outpatient }: Tables): Transformer[] {
  const details = [inpatient.select((row): FacilityRow => row), outpatient.select((row): FacilityRow => row)].flatMap(
    (claims) => [
      mapTo('facility_line', claims, (row) =>
        FACILITY_LINES.map((n) => ({
          when: row[`HCPCS_CD_${n}`].isNotNull(),
          claim_id: row.CLM_ID,
          line_number: acrossSegments(row, n, FACILITY_LINES.length),
          service_from: row.CLM_FROM_DT,
          service_to: row.CLM_THRU_DT,
          procedure_code: row[`HCPCS_CD_${n}`],
        })),
      ),
      mapTo('facility_diagnosis', claims, (row) =>
        [...slots(10).map((n) => row[`ICD9_DGNS_CD_${n}`]), row.ADMTNG_ICD9_DGNS_CD].map((code, index) => ({
          claim_id: row.CLM_ID,
          code,
          position: acrossSegments(row, index + 1, 11),
          tier: literal('text', index === 10 ? 'admitting' : null),
          icd_version: ICD_9,
        })),
      ),
      mapTo('facility_procedure', claims, (row) =>
        slots(6).map((n) => ({
          claim_id: row.CLM_ID,
          code: row[`ICD9_PRCDR_CD_${n}`],
          position: acrossSegments(row, n, 6),
          icd_version: ICD_9,
        })),
      ),
    ],
  );
  return [
    mapTo('facility_claim', inpatient, (row) => ({
      ...facilityHeader(row),
      drg: row.CLM_DRG_CD,
      admission_date: row.CLM_ADMSN_DT,
      discharge_date: row.NCH_BENE_DSCHRG_DT,
      deductible_amount: addAmounts(row.NCH_BENE_IP_DDCTBL_AMT, row.NCH_BENE_BLOOD_DDCTBL_LBLTY_AM),
      coinsurance_amount: row.NCH_BENE_PTA_COINSRNC_LBLTY_AM,
    })),
    mapTo('facility_claim', outpatient, (row) => ({
      ...facilityHeader(row),
      deductible_amount: addAmounts(row.NCH_BENE_PTB_DDCTBL_AMT, row.NCH_BENE_BLOOD_DDCTBL_LBLTY_AM),
      coinsurance_amount: row.NCH_BENE_PTB_COINSRNC_AMT,
    })),
    ...details,
  ];
}

export const desynpuf = definePartner({
  name: 'desynpuf',
  layouts,
  // The files carry no delivery date, and any of them may come without the others. This is the last day that they cover.
  undatedShard: '2010-12-31',
  enrolMembersFrom: ['beneficiary'],
  providerIdsAreNpis: true,
  linesOfBusiness: { [MEDICARE]: ['medicare', 'fee_for_service'] },
  transformers: (silver) => [
    ...beneficiaries(silver),
    ...carrierClaims(silver),
    ...facilityClaims(silver),
    // The file has no plan payment, so paid_amount stays NULL.
    mapTo('pharmacy_claim', silver.drug_events, (row) => ({
      claim_id: row.PDE_ID,
      member_id: row.DESYNPUF_ID,
      status: 'paid',
      service_from: row.SRVC_DT,
      service_to: row.SRVC_DT,
      line_of_business: MEDICARE,
      ndc: row.PROD_SRVC_ID,
      quantity: row.QTY_DSPNSD_NUM,
      days_supply: row.DAYS_SUPLY_NUM,
      copay_amount: row.PTNT_PAY_AMT,
      gross_cost_amount: row.TOT_RX_CST_AMT,
    })),
  ],
});
