import { type PartnerTestResult, testPartner } from '../../client/test-partner';
import { rif } from '../../partners/rif';
import { delimited } from '../support/drops/delimited';

const claim = (CLM_ID: string, CLM_PMT_AMT: string, more = {}) => ({
  BENE_ID: '-1',
  CLM_ID,
  CLM_PMT_AMT,
  FINAL_ACTION: 'F',
  CLM_FROM_DT: '10-Jan-2021',
  CLM_THRU_DT: '12-Jan-2021',
  ...more,
});
const carrier = (...rows: object[]) =>
  delimited(
    rif.layouts.carrier,
    rows.map((row) => ({ LINE_NUM: '1', ...row })),
  );
const stay = (CLM_LINE_NUM: string) =>
  claim('stay', '900.00', {
    CLM_LINE_NUM,
    CLM_FAC_TYPE_CD: '1',
    CLM_SRVC_CLSFCTN_TYPE_CD: '1',
    CLM_FREQ_CD: '1',
    CLM_MDCR_NON_PMT_RSN_CD: ' ',
    ADMTG_DGNS_CD: 'R079',
    PRNCPAL_DGNS_CD: 'I214',
    ICD_DGNS_CD1: 'I214',
    CLM_POA_IND_SW1: 'Y',
    ICD_DGNS_CD2: 'I10',
    ICD_PRCDR_CD1: '027034Z',
    PRCDR_DT1: '11-Jan-2021',
  });
const months = (stem: string, codes: string) =>
  Object.fromEntries([...codes].map((code, index) => [`${stem}_${index + 1}_IND`, code]));

let gold: PartnerTestResult['gold'];
beforeAll(async () => {
  const fill = { BENE_ID: '-1', PDE_ID: 'fill', CVRD_D_PLAN_PD_AMT: '5.00' };
  ({ gold } = await testPartner(rif, {
    shard: '2021-06-30',
    files: {
      'beneficiary_2021.csv': delimited(rif.layouts.beneficiary, [
        {
          BENE_ID: '-1',
          RFRNC_YR: '2021',
          DEATH_DT: '15-May-2021',
          ...months('MDCR_ENTLMT_BUYIN', '330CC3'),
          ...months('HMO', '000CC'),
        },
      ]),
      'inpatient.csv': delimited(rif.layouts.inpatient, ['1', '2', '3'].map(stay)),
      'carrier_20210131.csv': carrier(
        claim('first', '100.00'),
        claim('never-final', '33.00', { FINAL_ACTION: 'N' }),
        claim('denied', '0.00', { CARR_CLM_PMT_DNL_CD: '0' }),
      ),
      'carrier_20210228.csv': carrier(claim('first', '100.00', { FINAL_ACTION: 'N' }), claim('second', '80.00')),
      'pde_20210131.csv': delimited(rif.layouts.pde, [fill]),
      'pde_20210228.csv': delimited(rif.layouts.pde, [{ ...fill, DML_IND: 'DELETE' }]),
    },
  }));
});

test('a payment that is repeated on three lines counts once', () => {
  expect(gold.facility_claim).toMatchObject([{ paid_amount: '900.00', bill_type: '111', status: 'paid' }]);
  expect(gold.facility_line).toHaveLength(3);
});

test('each code of a claim counts once, with its tier', () => {
  expect(gold.claim_diagnosis.map((row) => [row.code, row.tier, row.present_on_admission])).toEqual([
    ['I214', 'principal', 'Y'],
    ['I10', 'secondary', null],
    ['R079', 'admitting', null],
  ]);
  expect(gold.claim_procedure).toMatchObject([{ codeset: 'ICD-10-PCS', procedure_date: '2021-01-11' }]);
});

test('only final actions count, and one that stops being final or is deleted is taken back', () => {
  expect(gold.professional_claim.map((row) => [row.partner_claim_id, row.paid_amount, row.status])).toEqual([
    ['denied', '0.00', 'denied'],
    ['second', '80.00', 'paid'],
  ]);
  expect(gold.pharmacy_claim).toEqual([]);
});

test('coverage follows the monthly indicators, and ends at death', () => {
  expect(gold.eligibility.map((span) => [span.start_date, span.end_date, span.sub_line_of_business]).sort()).toEqual([
    ['2021-01-01', '2021-02-28', 'fee_for_service'],
    ['2021-04-01', '2021-05-15', 'medicare_advantage'],
  ]);
});
