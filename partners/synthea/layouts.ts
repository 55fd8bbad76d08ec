// Synthea's CSV export, from version 3.0 on. A column that some version lacks is optional.
import type { Silver } from '../../domain/claims/partner';
import { type Column, column, numbered, slots } from '../../domain/layout/column';
import { defineLayout } from '../../domain/layout/layout';
import { unmapped } from '../unmapped';

const { text, date, money, float, timestamp, providerId } = column;
const optional = { optional: true } as const;
const required = { required: true } as const;

/** Silver keeps the name `patient` for the member index. */
const PATIENTID = column.memberId({ ...required, header: 'PATIENT' });
const ADDRESS = { ADDRESS: text(), CITY: text(), STATE: text(), ZIP: text() };
const CLINICAL = { PATIENTID, ...unmapped(text(), 'ENCOUNTER SYSTEM CODE DESCRIPTION') };
const REASON = unmapped(text(), 'REASONCODE REASONDESCRIPTION');
const DAYS = unmapped(date(), 'START STOP');
const TIMES = unmapped(timestamp(), 'START STOP');

/** Version 3.0 calls these years, and they hold either a year or a whole date. */
const yearOrDate = (dayOfYear: string): Column<'date'> =>
  date({ ...optional, convert: (value) => value.replacePattern('^(\\d{4})$', `\\1-${dayOfYear}`) });

export const layouts = {
  patients: defineLayout({
    pattern: 'patients.csv',
    columns: {
      Id: column.memberId(required),
      BIRTHDATE: date(),
      DEATHDATE: date(),
      FIRST: text(),
      MIDDLE: text(optional),
      LAST: text(),
      RACE: text(),
      ETHNICITY: text(),
      GENDER: text(),
      ...ADDRESS,
      ...unmapped(text(), 'SSN DRIVERS PASSPORT PREFIX SUFFIX MAIDEN MARITAL BIRTHPLACE COUNTY FIPS'),
      ...unmapped(float(), 'LAT LON HEALTHCARE_EXPENSES HEALTHCARE_COVERAGE INCOME'),
    },
  }),
  payers: defineLayout({
    pattern: 'payers.csv',
    columns: {
      Id: column.key('payer', required),
      NAME: text(),
      ...unmapped(text(), 'OWNERSHIP ADDRESS CITY STATE_HEADQUARTERED ZIP PHONE QOLS_AVG'),
      ...unmapped(
        float(),
        `AMOUNT_COVERED AMOUNT_UNCOVERED REVENUE COVERED_ENCOUNTERS UNCOVERED_ENCOUNTERS
        COVERED_MEDICATIONS UNCOVERED_MEDICATIONS COVERED_PROCEDURES UNCOVERED_PROCEDURES COVERED_IMMUNIZATIONS
        UNCOVERED_IMMUNIZATIONS UNIQUE_CUSTOMERS MEMBER_MONTHS`,
      ),
    },
  }),
  payer_transitions: defineLayout({
    pattern: 'payer_transitions.csv',
    columns: {
      PATIENTID,
      START_DATE: date(optional),
      END_DATE: date(optional),
      START_YEAR: yearOrDate('01-01'),
      END_YEAR: yearOrDate('12-31'),
      PAYER: column.key('payer'),
      ...unmapped(text(), 'MEMBERID SECONDARY_PAYER PLAN_OWNERSHIP OWNERSHIP'),
      // Headers match whatever their underscores, so this is version 3.0's OWNERNAME too.
      OWNER_NAME: text(optional),
    },
  }),
  organizations: defineLayout({
    pattern: 'organizations.csv',
    columns: {
      Id: providerId(required),
      NAME: text(),
      ...ADDRESS,
      PHONE: text(),
      ...unmapped(float(), 'LAT LON REVENUE UTILIZATION'),
    },
  }),
  providers: defineLayout({
    pattern: 'providers.csv',
    columns: {
      Id: providerId(required),
      NAME: text(),
      SPECIALITY: text(),
      ...ADDRESS,
      ...unmapped(text(), 'ORGANIZATION GENDER'),
      ...unmapped(float(), 'LAT LON UTILIZATION ENCOUNTERS PROCEDURES'),
    },
  }),
  encounters: defineLayout({
    pattern: 'encounters.csv',
    columns: {
      Id: column.key('encounter', required),
      START: date(),
      STOP: date(),
      PATIENTID,
      ORGANIZATION: providerId(),
      PROVIDER: providerId(),
      PAYER: column.key('payer'),
      ENCOUNTERCLASS: text(),
      ...unmapped(text(), 'CODE DESCRIPTION'),
      ...unmapped(money({ round: true }), 'BASE_ENCOUNTER_COST TOTAL_CLAIM_COST PAYER_COVERAGE'),
      ...REASON,
    },
  }),
  claims: defineLayout({
    pattern: 'claims.csv',
    columns: {
      Id: column.claimId(required),
      PATIENTID: column.memberId(required),
      PROVIDERID: providerId(),
      PRIMARYPATIENTINSURANCEID: column.key('payer'),
      ...numbered('DIAGNOSIS', slots(8), text()),
      REFERRINGPROVIDERID: providerId(),
      APPOINTMENTID: column.key('encounter'),
      SERVICEDATE: date(),
      HEALTHCARECLAIMTYPEID1: text(),
      ...unmapped(
        text(),
        `SECONDARYPATIENTINSURANCEID DEPARTMENTID PATIENTDEPARTMENTID SUPERVISINGPROVIDERID STATUS1
        STATUS2 STATUSP HEALTHCARECLAIMTYPEID2`,
      ),
      ...unmapped(timestamp(), 'CURRENTILLNESSDATE LASTBILLEDDATE1 LASTBILLEDDATE2 LASTBILLEDDATEP'),
      ...unmapped(float(), 'OUTSTANDING1 OUTSTANDING2 OUTSTANDINGP'),
    },
  }),
  claims_transactions: defineLayout({
    pattern: 'claims_transactions.csv',
    columns: {
      CLAIMID: column.claimId(required),
      /** Numbers all transactions, not only charges, in the order in which they were made. */
      CHARGEID: column.integer(required),
      PATIENTID: column.memberId(),
      TYPE: text(),
      AMOUNT: money(),
      METHOD: text(),
      FROMDATE: date(),
      TODATE: date(),
      PROCEDURECODE: text(),
      MODIFIER1: text(),
      MODIFIER2: text(),
      UNITS: column.decimal(),
      PAYMENTS: money(),
      PROVIDERID: providerId(),
      ...unmapped(
        text(),
        `ID PLACEOFSERVICE DIAGNOSISREF1 DIAGNOSISREF2 DIAGNOSISREF3 DIAGNOSISREF4 DEPARTMENTID NOTES
        TRANSFEROUTID TRANSFERTYPE APPOINTMENTID LINENOTE PATIENTINSURANCEID FEESCHEDULEID SUPERVISINGPROVIDERID`,
      ),
      ...unmapped(money({ round: true }), 'UNITAMOUNT ADJUSTMENTS TRANSFERS OUTSTANDING'),
    },
  }),
  observations: defineLayout({
    pattern: 'observations.csv',
    columns: {
      DATE: date(),
      PATIENTID,
      CATEGORY: text(optional),
      CODE: text(),
      DESCRIPTION: text(),
      VALUE: text(),
      UNITS: text(),
      ...unmapped(text(), 'ENCOUNTER TYPE'),
    },
  }),

  // The rest of the record has no place in gold, and can be read in silver.
  allergies: defineLayout({
    pattern: 'allergies.csv',
    columns: {
      ...CLINICAL,
      ...DAYS,
      ...unmapped(text(), 'TYPE CATEGORY REACTION1 DESCRIPTION1 SEVERITY1 REACTION2 DESCRIPTION2 SEVERITY2'),
    },
  }),
  careplans: defineLayout({ pattern: 'careplans.csv', columns: { Id: text(), ...CLINICAL, ...DAYS, ...REASON } }),
  conditions: defineLayout({ pattern: 'conditions.csv', columns: { ...CLINICAL, ...DAYS } }),
  devices: defineLayout({ pattern: 'devices.csv', columns: { ...CLINICAL, ...TIMES, UDI: text(optional) } }),
  imaging_studies: defineLayout({
    pattern: 'imaging_studies.csv',
    columns: {
      PATIENTID,
      DATE: timestamp(),
      ...unmapped(
        text(),
        `Id ENCOUNTER SERIES_UID BODYSITE_CODE BODYSITE_DESCRIPTION MODALITY_CODE MODALITY_DESCRIPTION
        INSTANCE_UID SOP_CODE SOP_DESCRIPTION PROCEDURE_CODE`,
      ),
    },
  }),
  immunizations: defineLayout({
    pattern: 'immunizations.csv',
    columns: { ...CLINICAL, DATE: timestamp(), ...unmapped(money({ round: true }), 'BASE_COST') },
  }),
  medications: defineLayout({
    pattern: 'medications.csv',
    columns: {
      ...CLINICAL,
      ...TIMES,
      PAYER: column.key('payer', optional),
      DISPENSES: column.integer(optional),
      ...unmapped(money({ round: true }), 'BASE_COST PAYER_COVERAGE TOTALCOST'),
      ...REASON,
    },
  }),
  procedures: defineLayout({
    pattern: 'procedures.csv',
    columns: { ...CLINICAL, ...TIMES, ...unmapped(money({ round: true }), 'BASE_COST'), ...REASON },
  }),
  supplies: defineLayout({
    pattern: 'supplies.csv',
    columns: { ...CLINICAL, DATE: date(), QUANTITY: column.integer(optional) },
  }),
};

export type Tables = Silver<typeof layouts>;
