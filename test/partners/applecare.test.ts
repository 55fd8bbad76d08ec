import { createHash } from 'node:crypto';
import { applecare, type PartnerTestResult, testPartner } from '../../client';
import { generateAppleCare } from '../../partners/applecare/generator';
import { applecareFile } from '../support/applecare';

const DAY = '20240229';
const professional = {
  CLAIM_ID: 'C1',
  CLAIM_VERSION: 1,
  TRANS_TYPE: 'O',
  MEMBER_ID: 'M1',
  LOB: 'HMO',
  STATUS: 'P',
  PAID_DATE: '02/01/2024',
  BILLING_ID: 'BILL',
  REFERRING_ID: 'REF',
  POS: '11',
  IN_NETWORK: 'Y',
};
const facility = {
  ...{ CLAIM_ID: 'C2', CLAIM_VERSION: 1, TRANS_TYPE: 'O', MEMBER_ID: 'M1', LOB: 'MA', STATUS: 'P' },
  ...{ FROM_DATE: '02/03/2024', TO_DATE: '02/05/2024', PAID_DATE: '02/20/2024', CLAIM_PAID: '900.00' },
  ...{ FACILITY_ID: 'HOSP', ATTENDING_ID: 'ATT', OPERATING_ID: 'OPER', BILL_TYPE: '0111', DRG: '4' },
  ...{
    ADMIT_TYPE: '1',
    ADMIT_SOURCE: '2',
    ADMIT_DATE: '02/03/2024',
    DISCHARGE_STATUS: '1',
    DISCHARGE_DATE: '02/05/2024',
  },
};
const ofC2 = { CLAIM_ID: 'C2', CLAIM_VERSION: 1, TRANS_TYPE: 'O', ICD_VERSION: '10' };

const files: Record<string, string[]> = {
  [`members_${DAY}.txt`]: [
    'MEMBER_ID|FORMER_ID|FIRST_NAME|LAST_NAME|BIRTH_DATE|DEATH_DATE|GENDER|RACE|ETHNICITY|LANGUAGE|ADDRESS|CITY|STATE|ZIP|PHONE|EMAIL',
    "M1||Ana|O'Brien|03/04/1958||F|white|hispanic|es|1 Cider Ln|Boston|MA|02134|617-555-0100|ana@example.com",
  ],
  [`eligibility_${DAY}.txt`]: [
    'MEMBER_ID|START_DATE|END_DATE|LOB|PLAN_ID|GROUP_ID',
    'M1|01/15/2024|01/31/2024|HMO|H1|G1',
    'M1|02/01/2024|12/31/9999|MA|A1|',
  ],
  [`pcp_${DAY}.txt`]: ['MEMBER_ID|PCP_ID|START_DATE|END_DATE', 'M1|PCP1|01/15/2024|01/31/2024', 'M1|PCP2|02/01/2024|'],
  ...applecareFile('providers', DAY, [
    {
      PROVIDER_ID: 'PCP1',
      NPI: '1234567893',
      NAME: 'Kim Chen',
      ENTITY_TYPE: 1,
      SPECIALTY: 'Family Medicine',
      TIN: '001234567',
      IS_PCP: 'Y',
      IN_NETWORK: 'N',
      ZIP: '01970',
    },
    ...['PCP2', 'BILL', 'REF', 'SERV1', 'SERV2', 'HOSP', 'ATT', 'OPER', 'PRESC', 'PHARM'].map((PROVIDER_ID) => ({
      PROVIDER_ID,
    })),
  ]),
  ...applecareFile('professional', DAY, [
    {
      ...professional,
      LINE: 1,
      FROM_DATE: '01/20/2024',
      TO_DATE: '01/20/2024',
      SERVICING_ID: 'SERV1',
      CPT: '99213',
      MODIFIER: '25',
      UNITS: 1,
      DIAGNOSIS: 'E11.9',
      BILLED: '200.00',
      ALLOWED: '100.00',
      PAID: '80.00',
      COPAY: '20.00',
    },
    {
      ...professional,
      LINE: 2,
      FROM_DATE: '01/21/2024',
      TO_DATE: '01/21/2024',
      SERVICING_ID: 'SERV2',
      CPT: '36415',
      UNITS: 2,
      DIAGNOSIS: 'I10',
      BILLED: '30.00',
      ALLOWED: '12.50',
      PAID: '10.25',
      COB: '2.25',
    },
  ]),
  ...applecareFile('facility', DAY, [
    { ...facility, LINE: 1, REVENUE_CODE: '120', UNITS: 2, BILLED: '1500.00', PAID: '700.00' },
    { ...facility, LINE: 2, REVENUE_CODE: '450', HCPCS: '99284', UNITS: 1, BILLED: '400.00', PAID: '200.00' },
  ]),
  ...applecareFile('diagnoses', DAY, [
    { ...ofC2, CLAIM_ID: 'C1', FORM: 'P', SEQUENCE: '01', TYPE: 'P', CODE: 'E11.9' },
    { ...ofC2, CLAIM_ID: 'C1', FORM: 'P', SEQUENCE: '02', TYPE: 'S', CODE: 'I10' },
    { ...ofC2, FORM: 'F', SEQUENCE: '01', TYPE: 'P', CODE: 'M17.11', POA: 'Y' },
    { ...ofC2, FORM: 'F', SEQUENCE: '02', TYPE: 'A', CODE: 'M17.11' },
  ]),
  ...applecareFile('procedures', DAY, [{ ...ofC2, SEQUENCE: '01', CODE: '0SRC0J9', PROCEDURE_DATE: '02/04/2024' }]),
  ...applecareFile('pharmacy', DAY, [
    {
      CLAIM_ID: 'C3',
      CLAIM_VERSION: 1,
      TRANS_TYPE: 'O',
      MEMBER_ID: 'M1',
      LOB: 'MA',
      STATUS: 'P',
      FROM_DATE: '02/06/2024',
      TO_DATE: '02/06/2024',
      PAID_DATE: '02/07/2024',
      NDC: '0071-0155-23',
      QUANTITY: '2.5',
      DAYS_SUPPLY: 30,
      FILL_NUMBER: 0,
      DAW: 1,
      PRESCRIBER_ID: 'PRESC',
      PHARMACY_ID: 'PHARM',
      ALLOWED: '45.00',
      PAID: '40.00',
      COPAY: '5.00',
    },
  ]),
  [`labs_${DAY}.txt`]: [
    'RESULT_ID|MEMBER_ID|ORDERING_ID|RESULT_DATE|LOINC|TEST_NAME|RESULT|UNITS|NORMAL_RANGE|ABNORMAL',
    'R1|M1|LABDOC|20240122|2160-0|Creatinine|<0.6|mg/dL|0.6-1.3|L',
  ],
};

// The recipes of the ids are a promise to users, so they are written out here and not imported.
const digest = (algorithm: string, text: string) => createHash(algorithm).update(text).digest('hex');
const id = (thing: string, partnerId: string) => digest('md5', `applecare|${thing}|${partnerId}`);
const provider = (partnerId: string) => id('provider', partnerId);
function surrogate(layout: string, record: number) {
  const content = files[`${layout === 'attribution' ? 'pcp' : layout}_${DAY}.txt`].map((line) => `${line}\n`).join('');
  const load = digest('sha256', JSON.stringify([`applecare/${layout}`, '2024-02-29', digest('sha256', content)]));
  return `${load.slice(0, 16)}-${String(record).padStart(10, '0')}`;
}
const from = (layout: string, record: number) => ({ partner: 'applecare', surrogate_id: surrogate(layout, record) });
const [member_id, C1, C2, C3] = [
  id('member', 'M1'),
  id('professional', 'C1'),
  id('facility', 'C2'),
  id('pharmacy', 'C3'),
];
const hmo = { line_of_business: 'commercial', sub_line_of_business: 'hmo' };
const medicare = { line_of_business: 'medicare', sub_line_of_business: 'medicare_advantage' };

/** Rows without their NULLs, so that a comparison is exact and yet lists only what has a value. */
const filled = (rows: object[]) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)));

describe('a small AppleCare delivery', () => {
  let result: PartnerTestResult;
  beforeAll(async () => {
    result = await testPartner(applecare, { files, members: { M1: 'patient-1' } });
  });

  test('silver keeps the shape of each file, typed, with its identifier and patient', () => {
    const lineage = (layout: string, file: string, record_number: number) => ({
      identifier: { surrogate_id: surrogate(layout, record_number), file, record_number, shard: '2024-02-29' },
      patient: { patient_id: 'patient-1', partner_member_id: 'M1' },
    });
    expect(result.silver.eligibility).toEqual([
      {
        MEMBER_ID: 'M1',
        START_DATE: '2024-01-15',
        END_DATE: '2024-01-31',
        LOB: 'HMO',
        PLAN_ID: 'H1',
        GROUP_ID: 'G1',
        ...lineage('eligibility', `eligibility_${DAY}.txt`, 1),
      },
      {
        MEMBER_ID: 'M1',
        START_DATE: '2024-02-01',
        END_DATE: null,
        LOB: 'MA',
        PLAN_ID: 'A1',
        GROUP_ID: null,
        ...lineage('eligibility', `eligibility_${DAY}.txt`, 2),
      },
    ]);
    expect(filled(result.silver.professional)[1]).toEqual({
      ...{
        ...professional,
        PAID_DATE: '2024-02-01',
        IN_NETWORK: true,
        LINE: 2,
        FROM_DATE: '2024-01-21',
        TO_DATE: '2024-01-21',
      },
      ...{
        SERVICING_ID: 'SERV2',
        CPT: '36415',
        UNITS: '2.000000',
        DIAGNOSIS: 'I10',
        BILLED: '30.00',
        ALLOWED: '12.50',
        PAID: '10.25',
        COB: '2.25',
      },
      ...lineage('professional', `professional_${DAY}.txt`, 2),
    });
    expect(result.silver.providers[0]).not.toHaveProperty('patient');
    expect(result.load.account).toEqual({ read: 27, loaded: 27, rejected: 0, skipped: 0 });
    expect(result.rejects).toEqual([]);
  });

  test('the member has two spans, two PCPs and two months', () => {
    expect(filled(result.gold.member)).toEqual([
      {
        ...{ ...from('members', 1), member_id, partner_member_id: 'M1', patient_id: 'patient-1', placeholder: false },
        ...{
          first_name: 'Ana',
          last_name: "O'Brien",
          birth_date: '1958-03-04',
          sex: 'female',
          race: 'white',
          ethnicity: 'hispanic',
          language: 'es',
        },
        ...{
          address_line_1: '1 Cider Ln',
          city: 'Boston',
          state: 'MA',
          zip: '02134',
          phone: '617-555-0100',
          email: 'ana@example.com',
        },
      },
    ]);
    expect(filled(result.gold.eligibility)).toEqual([
      {
        ...from('eligibility', 1),
        member_id,
        start_date: '2024-01-15',
        end_date: '2024-01-31',
        ...hmo,
        partner_line_of_business: 'HMO',
        plan_id: 'H1',
        group_id: 'G1',
      },
      {
        ...from('eligibility', 2),
        member_id,
        start_date: '2024-02-01',
        ...medicare,
        partner_line_of_business: 'MA',
        plan_id: 'A1',
      },
    ]);
    expect(filled(result.gold.attribution)).toEqual([
      {
        ...from('attribution', 1),
        member_id,
        provider_id: provider('PCP1'),
        start_date: '2024-01-15',
        end_date: '2024-01-31',
      },
      { ...from('attribution', 2), member_id, provider_id: provider('PCP2'), start_date: '2024-02-01' },
    ]);
    expect(result.gold.member_month).toEqual([
      {
        ...from('eligibility', 1),
        member_id,
        month: '2024-01-01',
        covered_days: 17,
        ...hmo,
        pcp_provider_id: provider('PCP1'),
      },
      {
        ...from('eligibility', 2),
        member_id,
        month: '2024-02-01',
        covered_days: 29,
        ...medicare,
        pcp_provider_id: provider('PCP2'),
      },
    ]);
  });

  test('every provider that is named has a row, and one that no roster has is a placeholder', () => {
    const named = (partnerId: string) => ({ provider_id: provider(partnerId), partner_provider_id: partnerId });
    const listed = (partnerId: string, record: number) => ({
      ...from('providers', record),
      ...named(partnerId),
      placeholder: false,
    });
    expect(filled(result.gold.provider)).toEqual([
      ...[
        listed('ATT', 8),
        listed('BILL', 3),
        listed('HOSP', 7),
        { ...from('labs', 1), ...named('LABDOC'), placeholder: true },
        listed('OPER', 9),
      ],
      {
        ...listed('PCP1', 1),
        npi: '1234567893',
        name: 'Kim Chen',
        entity_type: 'individual',
        specialty: 'Family Medicine',
        tin: '001234567',
        pcp_flag: true,
        in_network_flag: false,
        zip: '01970',
      },
      ...[
        listed('PCP2', 2),
        listed('PHARM', 11),
        listed('PRESC', 10),
        listed('REF', 4),
        listed('SERV1', 5),
        listed('SERV2', 6),
      ],
    ]);
  });

  test("a professional claim's amounts and dates are those of its lines", () => {
    expect(filled(result.gold.professional_claim)).toEqual([
      {
        ...{
          ...from('professional', 1),
          claim_id: C1,
          partner_claim_id: 'C1',
          member_id,
          status: 'paid',
          incomplete: false,
        },
        ...{
          service_from: '2024-01-20',
          service_to: '2024-01-21',
          paid_date: '2024-02-01',
          ...hmo,
          partner_line_of_business: 'HMO',
        },
        ...{
          billed_amount: '230.00',
          allowed_amount: '112.50',
          paid_amount: '90.25',
          cob_amount: '2.25',
          copay_amount: '20.00',
        },
        ...{ billing_provider_id: provider('BILL'), referring_provider_id: provider('REF') },
      },
    ]);
    const line = (line_number: number, day: string) => ({
      ...{
        ...from('professional', line_number),
        claim_id: C1,
        line_number,
        status: 'paid',
        service_from: day,
        service_to: day,
      },
      ...{
        paid_date: '2024-02-01',
        in_network_flag: true,
        place_of_service: '11',
        servicing_provider_id: provider(`SERV${line_number}`),
      },
    });
    expect(filled(result.gold.professional_line)).toEqual([
      {
        ...line(1, '2024-01-20'),
        procedure_code: '99213',
        modifier_1: '25',
        quantity: '1.000000',
        diagnosis_code_1: 'E119',
        billed_amount: '200.00',
        allowed_amount: '100.00',
        paid_amount: '80.00',
        copay_amount: '20.00',
      },
      {
        ...line(2, '2024-01-21'),
        procedure_code: '36415',
        quantity: '2.000000',
        diagnosis_code_1: 'I10',
        billed_amount: '30.00',
        allowed_amount: '12.50',
        paid_amount: '10.25',
        cob_amount: '2.25',
        cob_flag: true,
      },
    ]);
  });

  test("a facility claim's header payment counts once", () => {
    const stay = {
      claim_id: C2,
      status: 'paid',
      service_from: '2024-02-03',
      service_to: '2024-02-05',
      paid_date: '2024-02-20',
    };
    expect(filled(result.gold.facility_claim)).toEqual([
      {
        ...{
          ...from('facility', 1),
          ...stay,
          partner_claim_id: 'C2',
          member_id,
          ...medicare,
          partner_line_of_business: 'MA',
          incomplete: false,
        },
        ...{
          billed_amount: '1900.00',
          paid_amount: '900.00',
          bill_type: '111',
          drg: '004',
          admission_type: '1',
          admission_source: '2',
        },
        ...{ admission_date: '2024-02-03', discharge_status: '01', discharge_date: '2024-02-05' },
        ...{
          billing_provider_id: provider('HOSP'),
          attending_provider_id: provider('ATT'),
          operating_provider_id: provider('OPER'),
        },
      },
    ]);
    expect(filled(result.gold.facility_line)).toEqual([
      {
        ...from('facility', 1),
        ...stay,
        line_number: 1,
        revenue_code: '0120',
        quantity: '2.000000',
        billed_amount: '1500.00',
        paid_amount: '700.00',
      },
      {
        ...from('facility', 2),
        ...stay,
        line_number: 2,
        revenue_code: '0450',
        procedure_code: '99284',
        quantity: '1.000000',
        billed_amount: '400.00',
        paid_amount: '200.00',
      },
    ]);
  });

  test('the fill and the lab result', () => {
    expect(filled(result.gold.pharmacy_claim)).toEqual([
      {
        ...{
          ...from('pharmacy', 1),
          claim_id: C3,
          partner_claim_id: 'C3',
          member_id,
          status: 'paid',
          incomplete: false,
        },
        ...{
          service_from: '2024-02-06',
          service_to: '2024-02-06',
          paid_date: '2024-02-07',
          ...medicare,
          partner_line_of_business: 'MA',
        },
        ...{ allowed_amount: '45.00', paid_amount: '40.00', copay_amount: '5.00', gross_cost_amount: '45.00' },
        ...{ ndc: '00071015523', quantity: '2.500000', days_supply: 30, fill_number: 0, daw_code: '1' },
        ...{ prescriber_provider_id: provider('PRESC'), pharmacy_provider_id: provider('PHARM') },
      },
    ]);
    expect(result.gold.lab_result).toEqual([
      {
        ...{
          ...from('labs', 1),
          member_id,
          partner_result_id: 'R1',
          loinc: '2160-0',
          name: 'Creatinine',
          ordering_provider_id: provider('LABDOC'),
        },
        ...{
          raw_value: '<0.6',
          numeric_value: '0.600000',
          comparator: '<',
          units: 'mg/dL',
          reference_range: '0.6-1.3',
          abnormal_flag: 'L',
          result_date: '2024-01-22',
        },
      },
    ]);
  });

  test('diagnoses and procedures from their own files', () => {
    const codeset = 'ICD-10-CM';
    expect(filled(result.gold.claim_diagnosis)).toEqual([
      { ...from('diagnoses', 1), claim_id: C1, position: 1, tier: 'principal', codeset, code: 'E119' },
      { ...from('diagnoses', 2), claim_id: C1, position: 2, tier: 'secondary', codeset, code: 'I10' },
      {
        ...from('diagnoses', 3),
        claim_id: C2,
        position: 1,
        tier: 'principal',
        codeset,
        code: 'M1711',
        present_on_admission: 'Y',
      },
      { ...from('diagnoses', 4), claim_id: C2, position: 2, tier: 'admitting', codeset, code: 'M1711' },
    ]);
    expect(result.gold.claim_procedure).toEqual([
      {
        ...from('procedures', 1),
        claim_id: C2,
        position: 1,
        tier: 'principal',
        codeset: 'ICD-10-PCS',
        code: '0SRC0J9',
        procedure_date: '2024-02-04',
      },
    ]);
  });

  test('each claim has one final original', () => {
    const version = (claim_type: string) => ({
      ...from(claim_type, 1),
      claim_type,
      version: '1',
      kind: 'original',
      outcome: 'final',
      shard: '2024-02-29',
      file: `${claim_type}_${DAY}.txt`,
      record_number: 1,
    });
    expect(result.gold.claim_version).toEqual([
      {
        ...version('professional'),
        claim_id: C1,
        partner_claim_id: 'C1',
        paid_amount: '90.25',
        processed_date: '2024-02-01',
      },
      {
        ...version('facility'),
        claim_id: C2,
        partner_claim_id: 'C2',
        paid_amount: '900.00',
        processed_date: '2024-02-20',
      },
      {
        ...version('pharmacy'),
        claim_id: C3,
        partner_claim_id: 'C3',
        paid_amount: '40.00',
        processed_date: '2024-02-07',
      },
    ]);
    expect(result.polish).toMatchObject({
      paid: { professional: '90.25', facility: '900.00', pharmacy: '40.00' },
      warnings: [],
    });
  });
});

test('the harness refuses a file that no layout takes, and lists the layouts', async () => {
  await expect(testPartner(applecare, { files: { ...files, 'claims.txt': 'A' } })).rejects.toThrow(
    /claims.txt matches no layout.*members, eligibility/,
  );
});

describe('the generator', () => {
  function generated(options: Parameters<typeof generateAppleCare>[0]) {
    const texts: Record<string, string> = {};
    for (const [file, text] of generateAppleCare(options)) texts[file] = (texts[file] ?? '') + text;
    return texts;
  }
  const claimRecords = (texts: Record<string, string>) =>
    Object.entries(texts)
      .filter(([file]) => /^(professional|facility|pharmacy)/.test(file))
      .flatMap(([, text]) => text.trimEnd().split('\n').slice(1));

  test('gives the same bytes for a seed, and exactly the lines that were asked for', () => {
    expect(generated({ lines: 500, seed: 7 })).toEqual(generated({ lines: 500, seed: 7 }));
    expect(generated({ lines: 500, seed: 7 })).not.toEqual(generated({ lines: 500, seed: 8 }));
    for (const lines of [0, 1, 2, 501])
      expect(claimRecords(generated({ lines, seed: 1, deliveries: 3 }))).toHaveLength(lines);
  });

  test('later deliveries adjust, reverse and repeat, and gold nets them out', async () => {
    const texts = generated({ lines: 3000, seed: 1, deliveries: 3 });
    const { gold, polish } = await testPartner(applecare, { files: texts });
    expect(new Set(gold.claim_version.map(({ kind, outcome }) => `${kind} ${outcome}`))).toEqual(
      new Set(['original final', 'original reversed', 'original repeat', 'reversal reversed', 'adjustment final']),
    );
    const cents = (amount: string | null | undefined) => Math.round(Number(amount) * 100);
    const netOfDistinctRecords = [...new Set(claimRecords(texts))].reduce(
      (sum, record) => sum + cents(record.split('|').at(-5)),
      0,
    );
    expect(Object.values(polish.paid).reduce((sum, paid) => sum + cents(paid), 0)).toBe(netOfDistinctRecords);
    expect(polish.warnings).toEqual([]);
  });
});
