import { type PartnerTestResult, testPartner } from '../../client/test-partner';
import { cclf } from '../../partners/cclf';
import { cclfDrop as files, DECEASED, keyOf, LEAVER } from '../support/drops/cclf';
import { MBI } from '../support/drops/cclf-records';

let result: PartnerTestResult;
beforeAll(async () => {
  result = await testPartner(cclf, { files });
});

const under = <T extends { partner_claim_id: string | null }>(rows: T[], key: string) =>
  rows.filter((row) => keyOf(row.partner_claim_id!) === key);
const memberOf = (mbi: string) => result.gold.member.find((member) => member.partner_member_id === mbi)!.member_id;
const diagnosesOf = ({ claim_id }: { claim_id: string | null }) =>
  result.gold.claim_diagnosis.filter((row) => row.claim_id === claim_id).sort((x, y) => x.position! - y.position!);

test('production, test and run-out files all load, with short records and no reject', () => {
  expect(result.load.files).toHaveLength(Object.keys(files).length);
  expect(result.rejects).toEqual([]);
  expect(result.silver.cclfa).toMatchObject([{ CLM_PBP_RDCTN_AMT: '-1.50', CLM_MIPS_PMT_AMT: null }]);
  expect(result.silver.cclfb).toMatchObject([{ CLM_SQSTRTN_RDCTN_AMT: '0.60' }]);
});

describe.each([
  ['Part A', 'A', 'facility_claim'],
  ['Part B', 'B', 'professional_claim'],
  ['DME', 'E', 'professional_claim'],
] as const)('versions of %s claims', (_, p, table) => {
  const claims = (key: string) => under<PartnerTestResult['gold'][typeof table][number]>(result.gold[table], p + key);
  const versions = (key: string) => under(result.gold.claim_version, p + key);

  test('a cancellation that arrives positive leaves no claim, and nets to 0', () => {
    expect(claims('void')).toEqual([]);
    expect(versions('void')).toMatchObject([
      { kind: 'original', paid_amount: '100.00', outcome: 'reversed' },
      { kind: 'reversal', paid_amount: '-100.00', outcome: 'reversed' },
    ]);
  });

  test.each(['adj', 'swap'])(
    "a cancellation and an adjustment of one day give one claim, with the original's id (%s)",
    (key) => {
      expect(claims(key)).toMatchObject([{ paid_amount: '80.00', claim_id: versions(key)[0].claim_id }]);
      expect(versions(key)).toHaveLength(3);
    },
  );

  test('of two originals under one key, a cancellation takes the one with its amount', () => {
    expect(claims('two')).toMatchObject([{ paid_amount: '100.00' }]);
  });

  test('a claim that comes again with another load date counts once', () => {
    expect(claims('rep')).toMatchObject([{ paid_amount: '70.00' }]);
    expect(
      versions('rep')
        .map(({ outcome }) => outcome)
        .sort(),
    ).toEqual(['final', 'repeat']);
  });

  test('an adjustment whose original never came stands, and its cancellation is an orphan', () => {
    expect(claims('orph')).toMatchObject([{ paid_amount: '80.00' }]);
    expect(versions('orph')).toMatchObject([{ outcome: 'orphan' }, { outcome: 'final' }]);
    expect(result.polish.warnings).toContainEqual(expect.stringContaining(': 3 (orphan_reversal)'));
  });

  test('versions under three MBIs of one person are one claim', () => {
    expect(claims('mbi')).toMatchObject([{ paid_amount: '80.00', member_id: memberOf(MBI) }]);
  });
});

describe('Part A', () => {
  const claims = (key: string) => under(result.gold.facility_claim, key);

  test("a header's payment counts once, and its codes are normalised", () => {
    expect(claims('stay')).toMatchObject([
      { paid_amount: '900.00', bill_type: '111', drg: '004', discharge_status: '01', discharge_date: '2024-01-04' },
    ]);
    expect(result.gold.facility_line.map((row) => [row.line_number, row.revenue_code, row.service_to])).toEqual([
      [1, '0450', null],
      [2, '0450', null],
      [3, '0450', '2024-01-04'],
    ]);
  });

  test("diagnoses keep their tier and order, and CMS's indicator outranks the date", () => {
    expect(
      diagnosesOf(claims('stay')[0]).map((row) => [row.code, row.tier, row.codeset, row.present_on_admission]),
    ).toEqual([
      ['486', 'principal', 'ICD-9-CM', 'Y'],
      ['4019', 'secondary', 'ICD-9-CM', 'N'],
      ['E8889', 'secondary', 'ICD-9-CM', null],
      ['4280', 'admitting', 'ICD-9-CM', null],
    ]);
  });

  test('a denied claim is kept, with its diagnosis', () => {
    expect(claims('deny')).toMatchObject([{ status: 'denied', drg: null, admission_date: null }]);
    expect(diagnosesOf(claims('deny')[0])).toMatchObject([{ code: 'E119' }]);
  });

  test('claims without an OSCAR number are kept', () => {
    expect(claims('nokey')).toMatchObject([{ paid_amount: '10.00' }, { paid_amount: '20.00' }]);
  });

  test("an older record, without the billing provider's number, is corrected by newer ones", () => {
    expect(claims('old')).toMatchObject([{ partner_claim_id: 'old-3', paid_amount: '80.00' }]);
  });

  test('a claim under a former MBI or a HICN is the current member’s, with its codes', () => {
    const [former] = claims('former');
    expect([former.member_id, claims('hicn')[0].member_id]).toEqual([memberOf(MBI), memberOf(MBI)]);
    expect(diagnosesOf(former)).toMatchObject([{ code: 'I10', position: 1 }]);
    expect(result.gold.claim_procedure).toMatchObject([
      { claim_id: former.claim_id, codeset: 'ICD-10-PCS', procedure_date: null },
    ]);
  });

  test('a minus sign counts where spaces follow it', () => {
    expect(claims('minus')).toMatchObject([{ paid_amount: '-12.50' }]);
  });
});

describe('Part B and DME', () => {
  const claims = (key: string) => under(result.gold.professional_claim, key);
  const linesOf = (key: string) =>
    result.gold.professional_line.filter((row) => row.claim_id === claims(key)[0].claim_id);

  test('a claim with one denied line is paid, and keeps the diagnoses of both', () => {
    expect(claims('Blines')).toMatchObject([{ paid_amount: '30.00', status: 'paid' }]);
    expect(linesOf('Blines')).toMatchObject([{ status: 'paid' }, { status: 'denied' }]);
    expect(diagnosesOf(claims('Blines')[0])).toMatchObject([{ code: 'I10' }, { code: 'E119' }]);
  });

  test('a denied claim is kept, with its diagnosis', () => {
    expect(claims('Bdeny')).toMatchObject([{ status: 'denied' }]);
    expect(diagnosesOf(claims('Bdeny')[0])).toHaveLength(1);
  });

  test('without an indicator, the date tells ICD-9 from ICD-10', () => {
    expect(['Bicd9', 'Bicd10'].map((key) => diagnosesOf(claims(key)[0])[0].codeset)).toEqual(['ICD-9-CM', 'ICD-10-CM']);
  });

  test('claims without a control number are kept', () => {
    expect(claims('Bnokey')).toMatchObject([{ paid_amount: '10.00' }, { paid_amount: '20.00' }]);
  });

  test('older records name their provider in the older field', () => {
    const { provider_id } = result.gold.provider.find(({ npi }) => npi === '1234567893')!;
    expect(linesOf('Bold')).toMatchObject([{ servicing_provider_id: provider_id }]);
    expect(claims('Eold')).toMatchObject([{ billing_provider_id: provider_id }]);
  });
});

describe('Part D', () => {
  const fills = (key: string) => under(result.gold.pharmacy_claim, key);

  test('a fill, its adjustment and then a cancellation leave no fill', () => {
    expect(fills('gone')).toEqual([]);
  });

  test('an adjustment replaces its fill without a cancellation', () => {
    expect(fills('adj')).toMatchObject([{ partner_claim_id: 'adj-2', copay_amount: '7.00', paid_amount: null }]);
  });

  test('a refill is a fill of its own, and a quantity keeps its fraction', () => {
    expect(fills('half')).toMatchObject([
      { quantity: '2.500000', days_supply: 30, fill_number: 0, ndc: '00093726701' },
      { fill_number: 1 },
    ]);
  });

  test("without a prescription's number, a cancellation takes the fill of its own drug", () => {
    expect(fills('old')).toMatchObject([{ ndc: '00071015523' }]);
  });
});

test('coverage runs from entitlement until death, or until the last delivery that lists the member', () => {
  const spans = (mbi: string) =>
    result.gold.eligibility
      .filter((span) => span.member_id === memberOf(mbi))
      .map((span) => [span.start_date, span.end_date]);
  expect(result.gold.member.map((member) => member.partner_member_id)).toEqual([MBI, LEAVER, DECEASED]);
  expect([MBI, LEAVER, DECEASED].map(spans)).toEqual([
    [['2023-11-01', null]],
    [['2023-11-01', '2024-01-31']],
    [['2023-11-01', '2024-01-15']],
  ]);
  expect(result.gold.member_month.filter((month) => month.member_id === memberOf(MBI))).toHaveLength(4);
});
