import { BUILT_IN_SOURCES } from '../../../domain/cleanse/sources';
import { openCleansing } from '../../support/cleanse/batches';

const EXPECTED = {
  'call-center': {
    rows: [
      {
        last_name: "O'Brien",
        activity_date: '2024-01-15',
        zip: '02134',
        email: 'maeve.obrien@example.com',
        phone: '6175550101',
        duration_seconds: 340,
      },
      { last_name: 'Núñez', activity_date: '2024-01-02', state: 'TX' },
      { first_name: 'Dana', last_name: 'Smith-Lee', email: null },
    ],
    reasons: ['call_date: not a date in the form MM/dd/yyyy; last_name: required, but empty'],
    blanked: { email: 1 },
  },
  'do-not-solicit': {
    rows: [
      { last_name: 'Smith-Lee', do_not_solicit: true },
      { email: 'priya.raman@example.org' },
      { email: null, phone: '2075550108' },
    ],
    reasons: ['nothing to know the person by'],
    blanked: { email: 1 },
  },
  'campaign-response': {
    rows: [{ amount: '1250.00', do_not_solicit: false }, { amount: '25.50' }, { amount: null, do_not_solicit: true }],
    reasons: ['amount: not an amount'],
    blanked: {},
  },
  encounter: {
    rows: [
      {
        encounter_id: 'E501',
        last_name: "O'Brien",
        amount: '18400.75',
        discharge_date: '2024-01-25',
        provider_npi: '1234567893',
      },
      { encounter_id: 'E502', ssn: '899010001', provider_npi: null },
      { encounter_id: 'E503', last_name: 'Núñez', sex: 'male' },
    ],
    reasons: [
      'person_id: no row of patients has it; discharge_date: before admit_date',
      'person_id: no row of the main file has it',
    ],
    blanked: {},
  },
  'marketing-list': {
    rows: [{ zip: '07102' }, { zip: '78701-4410' }, { state: 'OH', phone: null }],
    reasons: ['no address, email or phone'],
    blanked: { phone: 1 },
  },
  'employee-roster': {
    rows: [
      { employee_id: 'W101', ssn: '899010008' },
      { first_name: 'Zoë', termination_date: '2023-12-29' },
    ],
    reasons: ['ssn: an SSN that is never issued; state: not a US state or territory'],
    blanked: {},
  },
  'physician-roster': {
    rows: [
      { npi: '1234567893', phone: '6175550110', employed: true },
      { last_name: 'St. Clair', employed: false },
    ],
    reasons: ['npi: an NPI whose check digit is wrong'],
    blanked: {},
  },
  'new-movers': {
    rows: [
      { zip: '05401', previous_zip: '10027' },
      { zip: '98402-1234', address_line_2: '#12', previous_zip: null },
    ],
    reasons: ['address_line_1: required, but empty; zip: not a ZIP code of five or nine digits'],
    blanked: { previous_zip: 1 },
  },
  prospects: {
    rows: [
      { household_income: '54000.00', amount: null },
      { first_name: 'Ana María', household_size: 4 },
    ],
    reasons: ["birth_date: after the activity's date"],
    blanked: {},
  },
  'death-master': {
    rows: [
      { operation: 'add', ssn: '899010002', last_name: 'NUNEZ', death_date: '2024-03-15', birth_date: '1948-11-23' },
      { operation: 'add', name_suffix: 'SR', middle_name: 'E', verification: 'proof' },
      { operation: 'add' },
      { operation: 'change', activity_date: '2024-06-10' },
      { operation: 'delete' },
    ],
    reasons: ['death_date: not a date in the form MMddyyyy', 'death_date: before birth_date'],
    blanked: {},
  },
};

const cleansing = openCleansing();

test('every built-in source is tested here', () => {
  expect(BUILT_IN_SOURCES.map(({ name }) => name)).toEqual(Object.keys(EXPECTED));
});

test.each(Object.entries(EXPECTED))('the sample of %s', async (source, { rows, reasons, blanked }) => {
  const result = await (await cleansing).cleanse(source);
  expect(result).toMatchObject({ rows, reasons, warnings: [] });
  expect(result.counts).toMatchObject({
    rowsIn: rows.length + reasons.length,
    cleansed: rows.length,
    errors: reasons.length,
  });
  expect(result.counts.blanked).toEqual(blanked);
});

test('the samples together leave those who are alive and have not opted out', async () => {
  const { load, query } = await cleansing;
  await load();
  // Núñez and Quill have died. Smith-Lee, Raman, Berg and Fischer opted out. O'Brien's death record was deleted.
  expect(await query('SELECT last_name, activities FROM contactable_person ORDER BY 1')).toEqual([
    { last_name: "D'Angelo", activities: 1 },
    { last_name: 'Nguyen', activities: 1 },
    { last_name: "O'Brien", activities: 4 },
    { last_name: 'Okafor', activities: 1 },
    { last_name: 'St. Clair', activities: 1 },
    { last_name: 'Walker', activities: 1 },
    { last_name: 'de la Cruz', activities: 1 },
  ]);
});
