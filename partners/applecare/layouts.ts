import { column } from '../../domain/layout/column';
import { defineLayout } from '../../domain/layout/layout';

const pipes = { delimiter: '|', dateFormat: 'MM/dd/yyyy', dateOrder: 'month-first' } as const;
const roster = { ...pipes, delivery: 'replace' } as const;
const named = (stem: string): string => `${stem}_{yyyyMMdd}*.txt`;

const { text, date, money } = column;
const MEMBER_ID = column.memberId({ required: true });
const ADDRESS = { ADDRESS: text(), CITY: text(), STATE: text(), ZIP: text({ minDigits: 5 }), PHONE: text() };

/** A corrected claim keeps its id. `TRANS_TYPE` is O for an original, A for an adjustment and R for a reversal. */
const VERSION = { CLAIM_ID: column.claimId({ required: true }), CLAIM_VERSION: column.integer(), TRANS_TYPE: text() };
const SERVICE = { MEMBER_ID, LOB: text(), STATUS: text(), FROM_DATE: date(), TO_DATE: date(), PAID_DATE: date() };
const AMOUNTS = {
  BILLED: money(),
  ALLOWED: money(),
  PAID: money(),
  COB: money(),
  COPAY: money(),
  DEDUCTIBLE: money(),
  COINSURANCE: money(),
};

export const layouts = {
  members: defineLayout({
    ...roster,
    pattern: named('members'),
    required: true,
    columns: {
      MEMBER_ID,
      FORMER_ID: column.memberId(),
      FIRST_NAME: text(),
      LAST_NAME: text(),
      BIRTH_DATE: date(),
      DEATH_DATE: date(),
      GENDER: text(),
      RACE: text(),
      ETHNICITY: text(),
      LANGUAGE: text(),
      ...ADDRESS,
      EMAIL: text(),
    },
  }),
  eligibility: defineLayout({
    ...roster,
    pattern: named('eligibility'),
    columns: {
      MEMBER_ID,
      START_DATE: date({ required: true }),
      END_DATE: date(),
      LOB: text(),
      PLAN_ID: text(),
      GROUP_ID: text(),
    },
  }),
  attribution: defineLayout({
    ...roster,
    pattern: named('pcp'),
    columns: { MEMBER_ID, PCP_ID: column.providerId({ required: true }), START_DATE: date(), END_DATE: date() },
  }),
  providers: defineLayout({
    ...roster,
    pattern: named('providers'),
    columns: {
      PROVIDER_ID: column.providerId({ required: true }),
      NPI: text(),
      NAME: text(),
      ENTITY_TYPE: text(),
      SPECIALTY: text(),
      TIN: text({ minDigits: 9 }),
      IS_PCP: column.boolean(),
      IN_NETWORK: column.boolean(),
      ...ADDRESS,
    },
  }),
  professional: defineLayout({
    ...pipes,
    pattern: named('professional'),
    columns: {
      ...VERSION,
      LINE: column.integer({ required: true }),
      ...SERVICE,
      BILLING_ID: column.providerId(),
      SERVICING_ID: column.providerId(),
      REFERRING_ID: column.providerId(),
      POS: text(),
      CPT: text(),
      MODIFIER: text(),
      UNITS: column.decimal(),
      DIAGNOSIS: text(),
      IN_NETWORK: column.boolean(),
      ...AMOUNTS,
    },
  }),
  facility: defineLayout({
    ...pipes,
    pattern: named('facility'),
    columns: {
      ...VERSION,
      LINE: column.integer({ required: true }),
      ...SERVICE,
      FACILITY_ID: column.providerId(),
      ATTENDING_ID: column.providerId(),
      OPERATING_ID: column.providerId(),
      BILL_TYPE: text(),
      DRG: text(),
      ADMIT_TYPE: text(),
      ADMIT_SOURCE: text(),
      ADMIT_DATE: date(),
      DISCHARGE_STATUS: text(),
      DISCHARGE_DATE: date(),
      /** The whole claim's payment, repeated on each of its lines. */
      CLAIM_PAID: money(),
      REVENUE_CODE: text(),
      HCPCS: text(),
      UNITS: column.decimal(),
      ...AMOUNTS,
    },
  }),
  diagnoses: defineLayout({
    ...pipes,
    pattern: named('diagnoses'),
    columns: {
      ...VERSION,
      FORM: text(),
      SEQUENCE: column.integer(),
      TYPE: text(),
      ICD_VERSION: text(),
      CODE: text(),
      POA: text(),
    },
  }),
  procedures: defineLayout({
    ...pipes,
    pattern: named('procedures'),
    columns: { ...VERSION, SEQUENCE: column.integer(), ICD_VERSION: text(), CODE: text(), PROCEDURE_DATE: date() },
  }),
  pharmacy: defineLayout({
    ...pipes,
    pattern: named('pharmacy'),
    columns: {
      ...VERSION,
      ...SERVICE,
      NDC: text({ minDigits: 10 }),
      QUANTITY: column.decimal(),
      DAYS_SUPPLY: column.integer(),
      FILL_NUMBER: column.integer(),
      DAW: text(),
      PRESCRIBER_ID: column.providerId(),
      PHARMACY_ID: column.providerId(),
      ...AMOUNTS,
    },
  }),
  labs: defineLayout({
    ...pipes,
    pattern: named('labs'),
    columns: {
      RESULT_ID: text(),
      MEMBER_ID,
      ORDERING_ID: column.providerId(),
      // The laboratory's feed has a date format of its own.
      RESULT_DATE: date({ format: 'yyyyMMdd' }),
      LOINC: text(),
      TEST_NAME: text(),
      RESULT: text(),
      UNITS: text(),
      NORMAL_RANGE: text(),
      ABNORMAL: text(),
    },
  }),
};
