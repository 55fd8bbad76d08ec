import type { PartnerTestResult } from '../../../client';
import { FEBRUARY, MARCH, polished } from './payer';

let gold: PartnerTestResult['gold'];
let warnings: string[];

const LONG_CHAIN = Array.from({ length: 60 }, (_, step) => ({ former: `D${step}`, current: `D${step + 1}` }));

beforeAll(async () => {
  const result = await polished({
    claims: [
      ...[1, 2, 3].map((line) => ({ id: 'header', line, header: 900, paid: 300 })),
      { id: 'straddles', line: 1, paid: 10 },
      { id: 'straddles', line: 2, paid: 5, part: '_b' },
      { id: 'twice', line: 1, paid: 40 },
      { id: 'twice', line: 1, paid: 40, part: '_b' },
      { id: 'restated', line: 1, paid: 10 },
      { id: 'restated', line: 2, paid: 20 },
      { id: 'restated', line: 1, paid: 10, shard: FEBRUARY },
      { id: 'unpaid' },
      { id: 'denied', status: 'DENIED', header: 0, dx1: 'E11.9', from: '2024-01-02' },
      { id: 'former', member: 'D0', header: 1, dx1: 'I10', from: '2024-01-02' },
      { id: 'circle', member: 'X1' },
      { id: 'icd9', dx1: '250.00', from: '2015-09-30' },
      { id: 'icd10', dx1: 'E119', from: '2015-10-01', procedure: '0SRC0J9' },
      { id: 'indicated', dx1: '25000', from: '2016-01-01', icd: 9 },
      { id: 'slots', line: 1, dx1: 'I10', from: '2024-01-02' },
      { id: 'slots', line: 2, dx1: 'E119', from: '2024-01-02' },
      { id: 'slots', line: 3, dx1: 'I10', from: '2024-01-02' },
      { id: 'tiers', admitting: '4280', dx1: '486', dx2: '4019', from: '2014-01-02' },
      ...['1234-5678-90', '12345-678-90', '12345-6789-0', '1234567890'].map((ndc, index) => ({
        type: 'fill',
        id: `fill${index}`,
        ndc,
        quantity: 2.5,
      })),
    ],
    members: [{ id: 'M1' }, { id: 'D60', name: 'Current' }, { id: 'D3', name: 'Former', shard: MARCH }],
    ids: [
      ...LONG_CHAIN,
      { former: 'X1', current: 'X2' },
      { former: 'X2', current: 'X1' },
      { former: 'M1', current: 'M1' },
    ],
    spans: [
      { member: 'two plans', plan: 'A', start: '2024-01-01', end: '2024-01-10' },
      { member: 'two plans', plan: 'A', start: '2024-01-05', end: '2024-01-20' },
      { member: 'two plans', plan: 'A', start: '2024-01-21', end: '2024-01-31' },
      { member: 'two plans', plan: 'B', start: '2024-01-01', end: '2024-01-31', lob: 'XYZ' },
      { member: 'gap', start: '2024-01-01', end: '2024-01-10' },
      { member: 'gap', start: '2024-01-12', end: '2024-01-13' },
      { member: 'late', start: '2024-01-15', end: '2024-01-31' },
      { member: 'open', start: '2024-01-01', end: '9999-12-31', lob: 'hmo' },
      { member: 'closed', start: '2024-01-01' },
      { member: 'closed', start: '2024-01-01', end: '2024-02-10', shard: FEBRUARY },
    ],
  });
  ({ gold } = result);
  ({ warnings } = result.polish);
});

const claim = (id: string) => gold.facility_claim.find((row) => row.partner_claim_id === id)!;
const ofClaim = <Row extends { claim_id: string | null }>(rows: Row[], id: string) =>
  rows.filter((row) => row.claim_id === claim(id).claim_id);
const codes = (id: string) =>
  ofClaim(gold.claim_diagnosis, id)
    .sort((x, y) => x.position! - y.position!)
    .map((row) => `${row.position} ${row.tier} ${row.codeset} ${row.code}`);
const member = (id: string) => gold.member.find((row) => row.partner_member_id === id)!;
const spans = (id: string) =>
  gold.eligibility
    .filter((row) => row.member_id === member(id).member_id)
    .map((row) => `${row.start_date} ${row.end_date}`);
const months = (id: string) =>
  gold.member_month
    .filter((row) => row.member_id === member(id).member_id)
    .map((row) => `${row.month} ${row.covered_days}`)
    .sort();

describe('amounts', () => {
  test('a header payment that is repeated on three lines counts once', () =>
    expect(claim('header').paid_amount).toBe('900.00'));
  test('a claim that straddles two files of a delivery is one claim', () =>
    expect(claim('straddles').paid_amount).toBe('15.00'));
  test('a line that is in two files of a delivery counts once', () => {
    expect(claim('twice').paid_amount).toBe('40.00');
    expect(ofClaim(gold.facility_line, 'twice')).toHaveLength(1);
  });
  test('a claim that comes again has only its new lines', () => {
    expect(claim('restated').paid_amount).toBe('10.00');
    expect(ofClaim(gold.facility_line, 'restated')).toHaveLength(1);
  });
  test('an amount that was not sent is NULL, not 0', () => expect(claim('unpaid').paid_amount).toBeNull());
  test('a denied claim stays, with its diagnosis', () => {
    expect(claim('denied')).toMatchObject({ status: 'denied', paid_amount: '0.00' });
    expect(codes('denied')).toEqual(['1 principal ICD-10-CM E119']);
  });
});

describe('former member ids', () => {
  test('are followed to any depth, and the claim keeps its diagnoses', () => {
    expect(claim('former').member_id).toBe(member('D60').member_id);
    expect(codes('former')).toEqual(['1 principal ICD-10-CM I10']);
    expect(gold.member.filter((row) => row.partner_member_id!.startsWith('D'))).toMatchObject([
      { last_name: 'Current', placeholder: false },
    ]);
  });
  test('in a circle are reported, and not followed', () => {
    expect(claim('circle').member_id).toBe(member('X1').member_id);
    expect(warnings).toContainEqual(expect.stringMatching(/: 2 \(member_id_cycle\)/));
  });
});

describe('codes', () => {
  test("ICD-10 starts in October 2015, unless the payer's indicator says otherwise", () => {
    expect([codes('icd9'), codes('icd10'), codes('indicated')].flat()).toEqual([
      '1 principal ICD-9-CM 25000',
      '1 principal ICD-10-CM E119',
      '1 principal ICD-9-CM 25000',
    ]);
  });
  test('an ICD-10 procedure is PCS', () =>
    expect(ofClaim(gold.claim_procedure, 'icd10')).toMatchObject([{ codeset: 'ICD-10-PCS' }]));
  test('lines that differ in one slot give both diagnoses, each once', () => {
    expect(codes('slots')).toEqual(['1 principal ICD-10-CM I10', '2 secondary ICD-10-CM E119']);
  });
  test('tier and order are kept', () => {
    expect(codes('tiers')).toEqual([
      '1 admitting ICD-9-CM 4280',
      '2 principal ICD-9-CM 486',
      '3 secondary ICD-9-CM 4019',
    ]);
  });
  test('an NDC is padded to 5-4-2, and ten bare digits stay and are flagged', () => {
    expect(gold.pharmacy_claim.map(({ ndc }) => ndc)).toEqual([
      '01234567890',
      '12345067890',
      '12345678900',
      '1234567890',
    ]);
    expect(warnings).toContainEqual(expect.stringMatching(/: 1 \(ndc_shape\)/));
  });
  test('a quantity keeps its fraction', () => expect(Number(gold.pharmacy_claim[0].quantity)).toBe(2.5));
});

describe('coverage', () => {
  test("one plan's spans merge where they overlap or touch, and two plans make one member month", () => {
    expect(spans('two plans')).toEqual(['2024-01-01 2024-01-31', '2024-01-01 2024-01-31']);
    expect(months('two plans')).toEqual(['2024-01-01 31']);
  });
  test('a gap of a day keeps spans apart', () => {
    expect(spans('gap')).toHaveLength(2);
    expect(months('gap')).toEqual(['2024-01-01 12']);
  });
  test('15 to 31 January is 17 days', () => expect(months('late')).toEqual(['2024-01-01 17']));
  test("an open span has months up to the shard's date", () => {
    expect(spans('open')).toEqual(['2024-01-01 null']);
    expect(months('open')).toEqual(['2024-01-01 31', '2024-02-01 29', '2024-03-01 31']);
  });
  test('a later delivery closes an open span', () => expect(spans('closed')).toEqual(['2024-01-01 2024-02-10']));
  test('an unmapped line of business is kept and reported, without its value in the message', () => {
    expect(gold.eligibility.filter((row) => row.partner_line_of_business)).toMatchObject([
      { partner_line_of_business: 'XYZ', line_of_business: null },
      { partner_line_of_business: 'hmo', line_of_business: 'commercial', sub_line_of_business: 'hmo' },
    ]);
    expect(warnings).toContainEqual(expect.stringMatching(/: 1 \(unmapped_line_of_business\)/));
    expect(warnings.join()).not.toContain('XYZ');
  });
});
