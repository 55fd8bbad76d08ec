import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'iconv-lite';
import writeXlsxFile from 'write-excel-file/node';
import { diskStore } from '../../../adapters/storage/disk-store';
import { rule } from '../../../domain/cleanse/rules/rule';
import { defineSource } from '../../../domain/cleanse/source';
import { zipOf } from '../../adapters/files/support';
import { openCleansing, sampleOf } from '../../support/cleanse/batches';
import { writeFiles } from '../../support/folders';

const gifts = defineSource({
  name: 'gifts',
  activityType: 'donation',
  columns: {
    id: rule.id({ required: true }),
    given_on: rule.date({ required: true }),
    amount: rule.amount(),
    email: rule.email(),
    note: rule.text(),
    fee: rule.amount(),
  },
  key: ['id'],
  onBadValue: 'blank',
  activity: (row) => ({ activity_date: row.given_on }),
});
const HEADER = 'id,given_on,amount,email,note,fee';
const GIFTS = { 'any name.txt': [HEADER, 'G1,01/15/2024,$5,a@example.org,,', 'G2,01/16/2024,7,,,'] };

const open = () =>
  openCleansing({
    sources: [gifts],
    sourceFormats: [
      { source: 'gifts', customer: 'brit', columns: { id: 'Gift Ref', given_on: 'When' }, dateFormat: 'dd/MM/yyyy' },
      { source: 'gifts', format: 'strict', onBadValue: 'fail' },
      { source: 'gifts', format: 'typo', columns: { emial: 'Mail' } },
    ],
  });
const shared = open();
const filesIn = (folder: string) =>
  (readdirSync(folder, { recursive: true }) as string[]).filter((name) => statSync(join(folder, name)).isFile()).sort();

test('a rerun replaces its output and its .done file, and leaves no work tables', async () => {
  const { cleanse, home } = await open();
  const from = writeFiles(GIFTS);
  const to = join(from, 'out');
  const first = await cleanse('gifts', from, { to });
  const second = await cleanse('gifts', from, { to, startedBy: 'pat', command: 'burnish cleanse gifts' });
  expect(second.rows).toHaveLength(2);
  expect(second.rows).toEqual(first.rows);
  expect(filesIn(from)).toEqual([
    'any name.txt',
    expect.stringMatching(/^b1_\d{8}_\d+\.done$/),
    'out/acme/cleansed/donation/standard/b1.parquet',
    'out/acme/error/donation/standard/b1.csv',
  ]);
  expect(JSON.parse(readFileSync(second.doneFile, 'utf8'))).toMatchObject({
    format: 1,
    batch: 'b1',
    customer: 'acme',
    activityType: 'donation',
    command: 'burnish cleanse gifts',
    startedBy: 'pat',
    startedAt: second.startedAt,
    finishedAt: second.finishedAt,
    inputs: [{ url: join(from, 'any name.txt'), records: 2 }],
    counts: { rowsIn: 2, cleansed: 2, errors: 0 },
    amount: '12.00',
  });
  expect(filesIn(home)).toEqual(['home.json']);
});

test('a read-only drop gets its .done file under the output', async () => {
  const { cleanse, to } = await shared;
  const from = writeFiles(GIFTS);
  // Permissions do not stop root, as whom tests may run.
  const write = diskStore.write;
  const denied = jest
    .spyOn(diskStore, 'write')
    .mockImplementation((url, content) =>
      url.startsWith(from)
        ? Promise.reject(Object.assign(new Error('read-only'), { code: 'EROFS' }))
        : write(url, content),
    );
  const { doneFile } = await cleanse('gifts', join(from, 'any name.txt')).finally(() => denied.mockRestore());
  expect(doneFile).toMatch(`${to}/acme/done/donation/standard/b1_`);
});

test('every row ends as cleansed or as an error, which is safe to open in a spreadsheet', async () => {
  const { counts, errors, rows } = await (
    await shared
  ).cleanse('gifts', {
    'a/gifts.csv': [HEADER, 'G1,01/15/2024,1,bad,"say ""hi"" \\ bye",2.5', ',2024-01-16,2,,=1+1,', 'G3,too,few'],
    'b/gifts.csv': [HEADER, 'G1,01/15/2024,4,,,'],
  });
  expect(counts).toMatchObject({ read: 4, rowsIn: 4, cleansed: 1, errors: 3, blanked: { email: 1 } });
  expect(JSON.parse(String(rows[0]!.attributes))).toEqual({ id: 'G1', note: 'say "hi" \\ bye', fee: '2.50' });
  expect(errors).toMatchObject([
    {
      source_file: 'a/gifts.csv',
      record_number: '2',
      errors: 'id: required, but empty',
      given_on: '01/16/2024',
      note: "'=1+1",
    },
    { record_number: '3', errors: expect.stringContaining('3 fields'), raw_record: 'G3,too,few' },
    { source_file: 'b/gifts.csv', errors: 'id: the same as in an earlier row' },
  ]);
});

test("a customer's format renames columns, and a named one changes what a bad value does", async () => {
  const { cleanse } = await shared;
  const renamed = await cleanse('gifts', { 'g.csv': ['When,Gift Ref', '01/02/2024,G1'] }, { customer: 'brit' });
  expect(renamed.rows).toMatchObject([{ id: 'G1', activity_date: '2024-02-01', customer: 'brit' }]);
  const strict = await cleanse('gifts', { 'g.csv': [HEADER, 'G1,01/15/2024,x,y,,'] }, { format: 'strict' });
  expect(strict.reasons).toEqual(['amount: not an amount; email: not an email address']);
  expect(strict.cleansedFile).toMatch(/acme\/cleansed\/donation\/strict\/b1.parquet$/);
});

test('a file that a spreadsheet saved with decimal commas reads the same, and a doubtful number is never guessed', async () => {
  const { cleanse } = await shared;
  const saved = (...amounts: string[]) => ({
    'g.csv': Buffer.from(
      ['\uFEFFID;Given On;Amount', ...amounts.map((amount, id) => `${id};1/15/2024 0:00;${amount}`)].join('\r\n'),
      'utf16le',
    ),
  });
  expect((await cleanse('gifts', saved('1.250', '25,5'))).rows).toMatchObject([
    { amount: '1250.00', activity_date: '2024-01-15' },
    { amount: '25.50' },
  ]);
  expect((await cleanse('gifts', saved('1.250'), { format: 'strict' })).reasons).toEqual([
    expect.stringContaining('decimalMark'),
  ]);
});

test('accents that are stored apart and full-width letters give the same activity', async () => {
  const { cleanse } = await shared;
  const row = (id: string, day: string, note: string) => `${id},${day},,,${note},`;
  const { rows, reasons } = await cleanse('gifts', {
    'g.csv': [
      HEADER,
      row('Ｇé1'.normalize('NFD'), '０1/15/2024', 'Núñez'.normalize('NFD')),
      row('Gé1', '01/15/2024', ''),
    ],
  });
  expect(rows).toMatchObject([{ id: 'Gé1', activity_date: '2024-01-15', note: 'Núñez' }]);
  expect(reasons).toEqual(['id: the same as in an earlier row']);
});

test('a workbook and the files in a zip are one batch, and a file without rows gets a warning', async () => {
  const sheet = [
    ['id', 'given_on', 'amount'].map((value) => ({ value })),
    [{ value: '007' }, { value: new Date('2024-01-02Z'), format: 'dd/mm/yyyy' }, { value: 12.5 }],
  ];
  const { rows, warnings } = await (
    await shared
  ).cleanse('gifts', {
    'a.xlsx': await writeXlsxFile(sheet).toBuffer(),
    'b.zip': await zipOf({ 'one.csv': GIFTS['any name.txt'].join('\n'), 'two.csv': `${HEADER}\nG3,01/17/2024,,,,` }),
    'c.csv': [HEADER],
  });
  expect(rows.map((row) => [row.source_file, row.id, row.activity_date, row.amount])).toEqual([
    ['a.xlsx', '007', '2024-01-02', '12.50'],
    ['one.csv', 'G1', '2024-01-15', '5.00'],
    ['one.csv', 'G2', '2024-01-16', '7.00'],
    ['two.csv', 'G3', '2024-01-17', null],
  ]);
  expect(warnings).toContain('c.csv has no rows.');
});

test('an empty fixed-width file is a batch without rows, and says so', async () => {
  const { counts, warnings } = await (await shared).cleanse('death-master', { dmf: '' });
  expect([counts.rowsIn, warnings]).toEqual([0, ['The batch has no rows.']]);
});

test.each([
  ['an empty file', { 'g.csv': '' }, {}, /g.csv: the file is empty/],
  [
    'Chinese in a code page that nothing names',
    { 'g.csv': encode(`${HEADER}\nG1,01/15/2024,,,王小明,`, 'gbk') },
    {},
    /neither UTF-8 nor Windows-1252.*sourceFormats/,
  ],
  ['a missing column', { 'g.csv': ['id,givn_on', 'G1,01/15/2024'] }, {}, /g.csv: .*given_on/],
  ['an empty drop', { 'old.done': '{}' }, {}, /no files to cleanse/],
  [
    'dates in the other order',
    { 'g.csv': ['id,given_on', '1,01/02/2024', '2,25/03/2024', '3,13/04/2024'] },
    {},
    /day and month/,
  ],
  ['a batch id that is a path', GIFTS, { batch: '../b' }, /batch: expected letters/],
  ['a misspelt column in a format', GIFTS, { format: 'typo' }, /no column "emial". Did you mean "email"/],
])('%s stops the batch before anything is written', async (_, files, input, message) => {
  const { cleanse, to } = await open();
  await expect(cleanse('gifts', files, input)).rejects.toThrow(message);
  expect(filesIn(to)).toEqual([]);
});

test('a join never multiplies rows or guesses between partners', async () => {
  const { cleanse } = await shared;
  const { counts, errors, rows, warnings } = await cleanse('encounter', {
    'visits.csv': ['encounter_id,patient_id,admit_date,total_charges', 'E1,P1,01/15/2024,10', 'E2,P2,01/15/2024,20'],
    'patients.csv': ['patient_id,last_name', 'P1,Ames', 'P1,Ames', 'P2,Bell', 'P2,Cole'],
    'notes.txt': 'hello',
  });
  expect(rows).toMatchObject([{ last_name: 'Ames', amount: '10.00' }]);
  expect(errors.map((row) => [row.source_file, row.record_number, row.errors])).toEqual([
    ['patients.csv', '2', 'person_id: an earlier row of patients has it'],
    ['patients.csv', '4', 'person_id: an earlier row of patients has it'],
    ['visits.csv', '2', 'person_id: several rows of patients have it, and they differ'],
  ]);
  expect(counts).toMatchObject({ read: 6, joined: 2, rowsIn: 4 });
  expect(warnings).toEqual([expect.stringContaining('notes.txt'), expect.stringContaining('no providers file')]);
  await expect(cleanse('encounter', { 'encounters.csv': sampleOf('encounter')['encounters.csv']! })).rejects.toThrow(
    'no patients file',
  );
});

test('a faulty description is refused, naming the fault', () => {
  expect(() => defineSource({ ...gifts, key: ['idd'] })).toThrow('Did you mean "id"?');
  expect(() => defineSource({ ...gifts, columns: { ...gifts.columns, batch: rule.text() } })).toThrow(
    'a column batch of its own',
  );
});
