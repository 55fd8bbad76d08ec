// The figures were worked out from the public files' bytes with Python's csv and decimal modules.
import { type PartnerTestResult, testPartner } from '../../../client/test-partner';
import { addMoney } from '../../../domain/money';
import { rif } from '../../../partners/rif';
import { synthea } from '../../../partners/synthea';
import { describePublicData } from '../../support/folders';

const sumOf = (rows: Record<string, unknown>[], column: string) =>
  addMoney(rows.map((row) => row[column] as string | null));

describePublicData('rif', "CMS's sample of research files", (folder) => {
  let result: PartnerTestResult;
  beforeAll(async () => {
    result = await testPartner(rif, { files: folder });
  });

  test('loads whole, with every column', () => {
    expect(result.load).toMatchObject({ account: { read: 5504, loaded: 5504 }, warnings: [] });
    expect(result.gold.member.map((member) => member.placeholder)).toEqual(Array(20).fill(false));
  });

  test.each([
    ['carrier', 'professional', 1997, 179, '261647.95', '261647.95'],
    ['dme', 'professional', 4, 4, '138.50', '138.50'],
    ['hha', 'facility', 11, 10, '5783.91', '4040.35'],
    ['hospice', 'facility', 284, 9, '127355.75', '67988.64'],
    ['inpatient', 'facility', 41, 41, '202896.75', '0.00'],
    ['outpatient', 'facility', 1305, 1110, '1603706.33', '1516649.93'],
    ['snf', 'facility', 638, 6, '279304.64', '0.00'],
  ] as const)('%s has its control totals', (file, type, ...expected) => {
    const ids = new Set(
      result.gold.claim_version.filter((row) => row.file === `${file}.csv`).map((row) => row.claim_id),
    );
    const own = (rows: { claim_id: string | null }[]) => rows.filter((row) => ids.has(row.claim_id));
    const [claims, lines] = [own(result.gold[`${type}_claim`]), own(result.gold[`${type}_line`])];
    expect([lines.length, claims.length, sumOf(claims, 'paid_amount'), sumOf(lines, 'paid_amount')]).toEqual(expected);
  });

  test('pde has its control totals', () => {
    const fills = result.gold.pharmacy_claim;
    expect(fills).toHaveLength(984);
    expect(['paid_amount', 'copay_amount', 'gross_cost_amount'].map((column) => sumOf(fills, column))).toEqual([
      '14695.95',
      '54798.91',
      '52035.07',
    ]);
  });
});

describePublicData('synthea', 'a Synthea export of April 2024', (folder) => {
  let result: PartnerTestResult;
  beforeAll(async () => {
    result = await testPartner(synthea, { files: folder });
  });

  test('loads whole, with every column', () => {
    expect(result.load).toMatchObject({ account: { read: 11969, loaded: 11969 }, warnings: [] });
    expect(result.gold.member).toHaveLength(11);
    expect(result.gold.provider).toHaveLength(47 + 47);
    expect(result.gold.lab_result).toHaveLength(815);
    expect(sumOf(result.silver.encounters, 'TOTAL_CLAIM_COST')).toBe('1259553.50');
    expect(sumOf(result.silver.medications, 'PAYER_COVERAGE')).toBe('94859.36');
  });

  test('has its control totals', () => {
    const { professional_claim, facility_claim, professional_line, facility_line } = result.gold;
    const claims = [...professional_claim, ...facility_claim];
    expect([claims.length, professional_line.length + facility_line.length]).toEqual([561, 1579]);
    expect(sumOf(claims, 'billed_amount')).toBe('1219867.22');
    expect(sumOf(claims, 'paid_amount')).toBe('1020702.84');
    expect(addMoney(['paid_amount', 'copay_amount', 'coinsurance_amount'].map((column) => sumOf(claims, column)))).toBe(
      '1219867.22',
    );
  });
});
