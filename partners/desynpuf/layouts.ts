// CMS's DE-SynPUF, as its codebook names the columns. No code has a least length here: a short one would cost its claim's
// payment a place in the totals, and the checks on code shapes report it anyway.
import { column, numbered, slots } from '../../domain/layout/column';
import { defineLayout } from '../../domain/layout/layout';

const { text, date, money, integer } = column;
const dates = { dateFormat: 'yyyyMMdd', dateOrder: 'month-first' } as const;
const DESYNPUF_ID = column.memberId({ required: true });
const CLM_ID = column.claimId({ required: true });

export const CARRIER_LINES = slots(13);
export const FACILITY_LINES = slots(45);

const CONDITIONS = [
  'ALZHDMTA',
  'CHF',
  'CHRNKIDN',
  'CNCR',
  'COPD',
  'DEPRESSN',
  'DIABETES',
  'ISCHMCHT',
  'OSTEOPRS',
  'RA_OA',
  'STRKETIA',
] as const;
const SETTINGS = ['IP', 'OP', 'CAR'] as const;

const FACILITY = {
  DESYNPUF_ID,
  CLM_ID,
  SEGMENT: integer({ required: true }),
  CLM_FROM_DT: date(),
  CLM_THRU_DT: date(),
  PRVDR_NUM: column.providerId(),
  CLM_PMT_AMT: money(),
  NCH_PRMRY_PYR_CLM_PD_AMT: money(),
  AT_PHYSN_NPI: column.providerId(),
  OP_PHYSN_NPI: column.providerId(),
  OT_PHYSN_NPI: column.providerId(),
  NCH_BENE_BLOOD_DDCTBL_LBLTY_AM: money(),
  ADMTNG_ICD9_DGNS_CD: text(),
  ...numbered('ICD9_DGNS_CD_', slots(10), text()),
  ...numbered('ICD9_PRCDR_CD_', slots(6), text()),
  ...numbered('HCPCS_CD_', FACILITY_LINES, text()),
};

export const layouts = {
  beneficiary: defineLayout({
    ...dates,
    pattern: '*20[01][0-9]_Beneficiary_Summary_File*.csv',
    columns: {
      DESYNPUF_ID,
      BENE_BIRTH_DT: date(),
      BENE_DEATH_DT: date(),
      BENE_SEX_IDENT_CD: text(),
      BENE_RACE_CD: text(),
      BENE_ESRD_IND: text(),
      SP_STATE_CODE: text(),
      BENE_COUNTY_CD: text(),
      BENE_HI_CVRAGE_TOT_MONS: integer(),
      BENE_SMI_CVRAGE_TOT_MONS: integer(),
      BENE_HMO_CVRAGE_TOT_MONS: integer(),
      PLAN_CVRG_MOS_NUM: integer(),
      ...numbered('SP_', CONDITIONS, text()),
      ...numbered('MEDREIMB_', SETTINGS, money()),
      ...numbered('BENRES_', SETTINGS, money()),
      ...numbered('PPPYMT_', SETTINGS, money()),
    },
  }),
  carrier: defineLayout({
    ...dates,
    pattern: '*Carrier_Claims*.csv',
    columns: {
      DESYNPUF_ID,
      CLM_ID,
      CLM_FROM_DT: date(),
      CLM_THRU_DT: date(),
      ...numbered('ICD9_DGNS_CD_', slots(8), text()),
      ...numbered('PRF_PHYSN_NPI_', CARRIER_LINES, column.providerId()),
      ...numbered('TAX_NUM_', CARRIER_LINES, text()),
      ...numbered('HCPCS_CD_', CARRIER_LINES, text()),
      ...numbered('LINE_NCH_PMT_AMT_', CARRIER_LINES, money()),
      ...numbered('LINE_BENE_PTB_DDCTBL_AMT_', CARRIER_LINES, money()),
      ...numbered('LINE_BENE_PRMRY_PYR_PD_AMT_', CARRIER_LINES, money()),
      ...numbered('LINE_COINSRNC_AMT_', CARRIER_LINES, money()),
      ...numbered('LINE_ALOWD_CHRG_AMT_', CARRIER_LINES, money()),
      ...numbered('LINE_PRCSG_IND_CD_', CARRIER_LINES, text()),
      ...numbered('LINE_ICD9_DGNS_CD_', CARRIER_LINES, text()),
    },
  }),
  inpatient: defineLayout({
    ...dates,
    pattern: '*Inpatient_Claims*.csv',
    columns: {
      ...FACILITY,
      CLM_ADMSN_DT: date(),
      CLM_PASS_THRU_PER_DIEM_AMT: money(),
      NCH_BENE_IP_DDCTBL_AMT: money(),
      NCH_BENE_PTA_COINSRNC_LBLTY_AM: money(),
      CLM_UTLZTN_DAY_CNT: integer(),
      NCH_BENE_DSCHRG_DT: date(),
      CLM_DRG_CD: text(),
    },
  }),
  outpatient: defineLayout({
    ...dates,
    pattern: '*Outpatient_Claims*.csv',
    columns: { ...FACILITY, NCH_BENE_PTB_DDCTBL_AMT: money(), NCH_BENE_PTB_COINSRNC_AMT: money() },
  }),
  drug_events: defineLayout({
    ...dates,
    pattern: '*Prescription_Drug_Events*.csv',
    columns: {
      DESYNPUF_ID,
      PDE_ID: column.claimId({ required: true }),
      SRVC_DT: date(),
      PROD_SRVC_ID: text(),
      QTY_DSPNSD_NUM: column.decimal(),
      DAYS_SUPLY_NUM: integer(),
      PTNT_PAY_AMT: money(),
      TOT_RX_CST_AMT: money(),
    },
  }),
};
