import { type PartnerTestResult, testPartner } from '../../client/test-partner';
import { synthea } from '../../partners/synthea';
import { delimited } from '../support/drops/delimited';

const { layouts } = synthea;
const claim = (Id: string, HEALTHCARECLAIMTYPEID1: string) => ({
  Id,
  PATIENTID: 'p1',
  PRIMARYPATIENTINSURANCEID: 'aetna',
  SERVICEDATE: '2020-03-01T08:34:30Z',
  DIAGNOSIS1: '195662009',
  HEALTHCARECLAIMTYPEID1,
});
const charge = (CLAIMID: string, CHARGEID: string, AMOUNT: string) => ({ CLAIMID, CHARGEID, TYPE: 'CHARGE', AMOUNT });
const payment = (CLAIMID: string, CHARGEID: string, METHOD: string, PAYMENTS: string) => ({
  CLAIMID,
  CHARGEID,
  TYPE: 'PAYMENT',
  METHOD,
  PAYMENTS,
});

let result: PartnerTestResult;
beforeAll(async () => {
  result = await testPartner(
    { ...synthea, maxRejectShare: 0.2 },
    {
      files: {
        'patients.csv': delimited(layouts.patients, [{ Id: 'p1', MIDDLE: 'Jo', GENDER: 'F', ZIP: '02134' }]),
        'conditions.csv': [
          'START,STOP,PATIENT,ENCOUNTER,SYSTEM,CODE,DESCRIPTION',
          '2020-03-01,,p1,e1,SNOMED-CT,1,Cough',
        ],
        'payers.csv': ['Id,NAME', 'aetna,Aetna', 'dual,Dual Eligible', 'none,NO_INSURANCE'],
        'payer_transitions.csv': [
          'PATIENT,MEMBERID,START_YEAR,END_YEAR,PAYER,SECONDARY_PAYER,OWNERSHIP,OWNERNAME',
          'p1,m,2017,2017,dual,,Self,Jo',
          'p1,,2018,2018,none,,,',
          'p1,m,2019-02-03T10:00:00Z,2021-02-03T10:00:00Z,aetna,,Self,Jo',
        ],
        'claims.csv': delimited(layouts.claims, [
          claim('visit', '1'),
          claim('stay', '2'),
          claim('bare', '1'),
          claim('lost', '1'),
        ]),
        // Synthea's threads write a claim's transactions out of order.
        'claims_transactions.csv': delimited(layouts.claims_transactions, [
          charge('visit', '8', '100.00'),
          charge('visit', '20', '40.00'),
          payment('visit', '9', 'COPAY', '10.00'),
          payment('visit', '10', 'ECHECK', '70.00'),
          { CLAIMID: 'visit', CHARGEID: '11', TYPE: 'TRANSFERIN', AMOUNT: '20.00' },
          payment('visit', '12', 'CASH', '20.00'),
          payment('visit', '21', 'ECHECK', '40.00'),
          charge('stay', '30', '500.00'),
          payment('stay', '31', 'ECHECK', '500.00'),
          charge('lost', '40', '9.00'),
          { ...payment('lost', '41', 'ECHECK', '9.00'), FROMDATE: 'soon' },
        ]),
        'observations.csv': [
          'DATE,PATIENT,ENCOUNTER,CATEGORY,CODE,DESCRIPTION,VALUE,UNITS,TYPE',
          '2020-03-01T08:34:30Z,p1,e1,laboratory,4548-4,Hemoglobin A1c,6.1,%,numeric',
          '2020-03-01T08:34:30Z,p1,e1,vital-signs,8302-2,Body Height,170,cm,numeric',
        ],
      },
    },
  );
});

test('columns of older and newer versions load without a warning', () => {
  expect(result.load.warnings).toEqual([]);
  expect(result.gold.member).toMatchObject([{ middle_name: 'Jo', sex: 'female', zip: '02134' }]);
});

test('coverage is read from years or dates, and the uninsured have none', () => {
  expect(result.gold.eligibility.map((span) => [span.start_date, span.end_date, span.line_of_business])).toEqual([
    ['2017-01-01', '2017-12-31', 'dsnp'],
    ['2019-02-03', '2021-02-03', 'commercial'],
  ]);
});

test('each claim is billed at the sum of its charges, and a payment belongs to the charge before it', () => {
  const visit = result.gold.professional_claim.find((row) => row.partner_claim_id === 'visit')!;
  expect(visit).toMatchObject({
    billed_amount: '140.00',
    paid_amount: '110.00',
    copay_amount: '10.00',
    coinsurance_amount: '20.00',
  });
  expect(result.gold.professional_line.filter((line) => line.claim_id === visit.claim_id)).toMatchObject([
    { line_number: 1, billed_amount: '100.00', paid_amount: '70.00' },
    { line_number: 2, billed_amount: '40.00', paid_amount: '40.00' },
  ]);
  expect(result.gold.facility_claim).toMatchObject([{ paid_amount: '500.00', line_of_business: 'commercial' }]);
});

test('a claim without transactions is kept, and one that lost a payment is marked', () => {
  expect(result.gold.professional_claim.slice(0, 2)).toMatchObject([
    { partner_claim_id: 'bare', billed_amount: null, incomplete: false },
    { partner_claim_id: 'lost', paid_amount: '0.00', incomplete: true },
  ]);
});

test('diagnoses are SNOMED CT, and only laboratory observations are lab results', () => {
  expect(new Set(result.gold.claim_diagnosis.map((row) => row.codeset))).toEqual(new Set(['SNOMED-CT']));
  expect(result.gold.lab_result).toMatchObject([
    { loinc: '4548-4', numeric_value: '6.100000', result_date: '2020-03-01' },
  ]);
});
