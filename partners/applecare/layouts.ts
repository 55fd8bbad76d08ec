import { type Column, column, numbered } from '../../domain/layout/column';
import { defineLayout } from '../../domain/layout/layout';

const pipes = { delimiter: '|', dateFormat: 'MM/dd/yyyy', dateOrder: 'month-first' } as const;
const roster = { ...pipes, delivery: 'replace' } as const;

const { text, date, money, integer, decimal, boolean, memberId, providerId } = column;
const each = <C extends Column, Name extends string>(type: C, ...names: Name[]): Record<`${Name}`, C> =>
  numbered('', names, type);

const MEMBER_ID = memberId({ required: true });
const ADDRESS = { ...each(text(), 'ADDRESS', 'CITY', 'STATE'), ZIP: text({ minDigits: 5 }), PHONE: text() };
/** A corrected claim keeps its id. `TRANS_TYPE` is O for an original, A for an adjustment and R for a reversal. */
const VERSION = { CLAIM_ID: column.claimId({ required: true }), CLAIM_VERSION: integer(), TRANS_TYPE: text() };
const SERVICE = { MEMBER_ID, LOB: text(), STATUS: text(), ...each(date(), 'FROM_DATE', 'TO_DATE', 'PAID_DATE') };
const LINE = { ...VERSION, LINE: integer({ required: true }), ...SERVICE };
const SPAN = { START_DATE: date({ required: true }), END_DATE: date() };
const AMOUNTS = each(money(), 'BILLED', 'ALLOWED', 'PAID', 'COB', 'COPAY', 'DEDUCTIBLE', 'COINSURANCE');

export const layouts = {
  members: defineLayout({
    ...roster,
    pattern: 'members_{yyyyMMdd}*.txt',
    required: true,
    columns: {
      MEMBER_ID,
      FORMER_ID: memberId(),
      ...each(text(), 'FIRST_NAME', 'LAST_NAME'),
      ...each(date(), 'BIRTH_DATE', 'DEATH_DATE'),
      ...each(text(), 'GENDER', 'RACE', 'ETHNICITY', 'LANGUAGE'),
      ...ADDRESS,
      EMAIL: text(),
    },
  }),
  eligibility: defineLayout({
    ...roster,
    pattern: 'eligibility_{yyyyMMdd}*.txt',
    columns: { MEMBER_ID, ...SPAN, ...each(text(), 'LOB', 'PLAN_ID', 'GROUP_ID') },
  }),
  attribution: defineLayout({
    ...roster,
    pattern: 'pcp_{yyyyMMdd}*.txt',
    columns: { MEMBER_ID, PCP_ID: providerId({ required: true }), ...each(date(), 'START_DATE', 'END_DATE') },
  }),
  providers: defineLayout({
    ...roster,
    pattern: 'providers_{yyyyMMdd}*.txt',
    columns: {
      PROVIDER_ID: providerId({ required: true }),
      ...each(text(), 'NPI', 'NAME', 'ENTITY_TYPE', 'SPECIALTY'),
      TIN: text({ minDigits: 9 }),
      ...each(boolean(), 'IS_PCP', 'IN_NETWORK'),
      ...ADDRESS,
    },
  }),
  professional: defineLayout({
    ...pipes,
    pattern: 'professional_{yyyyMMdd}*.txt',
    columns: {
      ...LINE,
      ...each(providerId(), 'BILLING_ID', 'SERVICING_ID', 'REFERRING_ID'),
      ...{ POS: text(), CPT: text(), MODIFIER: text(), UNITS: decimal(), DIAGNOSIS: text(), IN_NETWORK: boolean() },
      ...AMOUNTS,
    },
  }),
  facility: defineLayout({
    ...pipes,
    pattern: 'facility_{yyyyMMdd}*.txt',
    columns: {
      ...LINE,
      ...each(providerId(), 'FACILITY_ID', 'ATTENDING_ID', 'OPERATING_ID'),
      ...each(text(), 'BILL_TYPE', 'DRG', 'ADMIT_TYPE', 'ADMIT_SOURCE'),
      ...{ ADMIT_DATE: date(), DISCHARGE_STATUS: text(), DISCHARGE_DATE: date() },
      CLAIM_PAID: money(), // The whole claim's payment, repeated on each of its lines.
      ...{ REVENUE_CODE: text(), HCPCS: text(), UNITS: decimal() },
      ...AMOUNTS,
    },
  }),
  diagnoses: defineLayout({
    ...pipes,
    pattern: 'diagnoses_{yyyyMMdd}*.txt',
    columns: { ...VERSION, FORM: text(), SEQUENCE: integer(), ...each(text(), 'TYPE', 'ICD_VERSION', 'CODE', 'POA') },
  }),
  procedures: defineLayout({
    ...pipes,
    pattern: 'procedures_{yyyyMMdd}*.txt',
    columns: { ...VERSION, SEQUENCE: integer(), ICD_VERSION: text(), CODE: text(), PROCEDURE_DATE: date() },
  }),
  pharmacy: defineLayout({
    ...pipes,
    pattern: 'pharmacy_{yyyyMMdd}*.txt',
    columns: {
      ...VERSION,
      ...SERVICE,
      ...{ NDC: text({ minDigits: 10 }), QUANTITY: decimal(), DAYS_SUPPLY: integer(), FILL_NUMBER: integer() },
      DAW: text(),
      ...each(providerId(), 'PRESCRIBER_ID', 'PHARMACY_ID'),
      ...AMOUNTS,
    },
  }),
  labs: defineLayout({
    ...pipes,
    pattern: 'labs_{yyyyMMdd}*.txt',
    columns: {
      ...{ RESULT_ID: text(), MEMBER_ID, ORDERING_ID: providerId() },
      RESULT_DATE: date({ format: 'yyyyMMdd' }), // The laboratory's feed has a date format of its own.
      ...each(text(), 'LOINC', 'TEST_NAME', 'RESULT', 'UNITS', 'NORMAL_RANGE', 'ABNORMAL'),
    },
  }),
};
