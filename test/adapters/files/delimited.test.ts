import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { column } from '../../../domain/layout/column';
import { describePublicData } from '../../support/folders';
import { read, texts, zipOf } from './support';

const layout = { delimiter: '|', columns: { MEMBER_ID: column.text(), NAME: column.text(), PAID: column.money() } };
const clean = 'MEMBER_ID|NAME|PAID\n007|O’Neil|1234.50\n008|Zoë|-2.00\n';
const rows = [
  ['007', 'O’Neil', '1234.50'],
  ['008', 'Zoë', '-2.00'],
];
const abc = { delimiter: '|', columns: texts('A', 'B', 'C') };

describe('a file that was saved again reads as the clean one', () => {
  const utf16 = Buffer.from(`\ufeff${clean}`, 'utf16le');
  test.each<[string, string | Buffer]>([
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['UTF-16 without a mark', utf16.subarray(2)],
    ['Windows-1252', iconv.encode(clean, 'windows-1252')],
    ['an LF header with CRLF rows', clean.replace(/0\n/g, '0\r\n')],
    ['carriage returns alone', clean.replaceAll('\n', '\r')],
    ['doubled carriage returns', clean.replaceAll('\n', '\r\r\n')],
    ['a title and blank lines', `Claims, January\n\n${clean.replace('\n008', '\n\n  \n||\n008')}\n\x1a`],
    ['a header in another case, order and spacing', 'paid|Member Id| name \n1234.50|007|O’Neil\n-2.00|008|Zoë'],
    ['commas and quotes', '"MEMBER_ID","NAME","PAID"\n"007","O’Neil","$1,234.50"\n"008", "Zoë" ,"(2.00)"\n'],
    ['semicolons and decimal commas', 'sep=;\nMEMBER_ID;NAME;PAID\n007;O’Neil;1.234,5\n008;Zoë;-2\n'],
    ['padded cells', clean.replaceAll('|', ' | ').replace('Zoë', 'Zoë\u00a0')],
    ['a delimiter at the end of each row', clean.replace(/0\n/g, '0|\n')],
    ['ids guarded for a spreadsheet', clean.replace('007', '="007"').replace('008', '"=""008"""')],
    ['two files joined', clean.replace('008', '\ufeffMEMBER_ID|NAME|PAID\nMEMBER_ID|NAME|PAID\n008')],
    ["a database client's output", `${clean.replace('\n', '\n---|----|---\n')}\n(2 rows affected)\n`],
    ['a row of totals', `${clean}Total||1232.50\n`],
    ['accents as separate characters', clean.normalize('NFD')],
    ['gzip', gzipSync(clean)],
  ])('%s', async (_, content) => {
    const result = await read(content, layout);
    expect(result.rows).toEqual(rows);
    expect(result.loaded.map((row) => row._record)).toEqual([1, 2]);
    expect(result.account.read).toBe(2 + result.account.skipped);
  });

  test('packing does not change what a file is known by', async () => {
    const packed = await read(await zipOf({ 'any name': gzipSync(clean) }), layout);
    expect(packed.sha256).toBe((await read(clean, layout)).sha256);
  });

  test('a code page is named, or else the guess is', async () => {
    const russian = iconv.encode(clean.replace('Zoë', 'Ирина'), 'windows-1251');
    await expect(read(russian, layout)).rejects.toThrow('neither UTF-8 nor Windows-1252');
    const japanese = iconv.encode(clean.replace('Zoë', 'スズキ'), 'shift_jis');
    await expect(read(japanese, layout)).rejects.toThrow('neither UTF-8 nor Windows-1252');
    expect((await read(russian, { ...layout, encoding: 'windows-1251' })).rows[1]![1]).toBe('Ирина');
    expect((await read(iconv.encode(clean, 'windows-1252'), layout)).warnings[0]).toMatch('read as Windows-1252');
  });
});

describe('a broken record costs only itself', () => {
  test('too many or too few fields', async () => {
    const { rows, rejects, account } = await read(['A|B|C', '1|a|x', '2|b', '3|c|x|', '4|d|x'], abc);
    expect(rows.map(([id]) => id)).toEqual(['1', '4']);
    expect(rejects).toEqual([
      { record: 2, column: null, reason: '2 fields, not 3', raw: '2|b' },
      { record: 3, column: null, reason: '4 fields, not 3', raw: '3|c|x|' },
    ]);
    expect(account).toEqual({ read: 4, loaded: 2, rejected: 2, skipped: 0 });
  });

  test('too many fields, after a spreadsheet padded the other rows', async () => {
    const { rejects } = await read(['A,B,C,', '1,a,x,', '2,b,c,x', '3,a,x,'], abc);
    expect(rejects).toMatchObject([{ record: 2, reason: 'more than 3 fields' }]);
  });

  test.each(['plain', '"quoted"', '5" GAUZE', 'TAPE 12"'])('a quote that never closes, above %s', async (text) => {
    const { rows, rejects } = await read(['A|B|C', '1|"open|x', '2|b|x', `3|${text}|x`], abc);
    expect(rows.map(([id]) => id)).toEqual(['2', '3']);
    expect(rejects).toMatchObject([{ record: 1, reason: expect.stringContaining('quote'), raw: '1|"open|x' }]);
  });

  test('quotes within a text are no fault', async () => {
    const { rows } = await read(['A|B|C', '5" GAUZE|"BIG" PAD|"two\nlines"'], abc);
    expect(rows).toEqual([['5" GAUZE', '"BIG" PAD', 'two\nlines']]);
  });

  test('records keep their numbers and their text across the windows of a large file', async () => {
    const filler = 'x'.repeat(3000);
    const lines = Array.from(
      { length: 4000 },
      (_, at) => `${at + 1}|${at % 7 ? filler : `"${filler}\n"`}|${at % 1333 ? 1 : '?'}`,
    );
    const { rejects, loaded } = await read(['MEMBER_ID|NAME|PAID', ...lines], layout);
    expect(rejects.map(({ record, raw }) => [record, raw])).toEqual(
      [1, 1334, 2667, 4000].map((n) => [n, lines[n - 1]]),
    );
    expect(loaded.filter((row) => row.MEMBER_ID === String(row._record))).toHaveLength(3996);
  });
});

describe('the header', () => {
  test.each([
    ['MEMBER_ID|NAME|PAID|paid', 'two columns are called paid'],
    ['MEMBER_ID|NAME|PAYD', 'no column PAID (the nearest is PAYD)'],
    ['', 'the file is empty'],
    ['007|Secret|1', /^in.txt: no header was found(?!.*Secret)/],
  ])('%j is refused', (header, message) => expect(read([header], layout)).rejects.toThrow(message));

  test('is refused below the records', async () => {
    const sorted = read(['1|a|b|c|d', 'A|B|C|D|E', 'x|a|b|c|d'], { columns: texts(...'ABCDE') });
    await expect(sorted).rejects.toThrow('look like records');
  });

  test('may have a column more, and no rows', async () => {
    const { rows, warnings } = await read('MEMBER_ID|NEW|NAME|PAID', layout);
    expect(rows).toEqual([]);
    expect(warnings).toEqual(['in.txt: the column NEW is not in the layout, and was not loaded.']);
  });

  test('may be absent, or come although the layout has none', async () => {
    const headerless = { ...layout, header: false };
    expect((await read(`\ufeff${clean.replace(/.*\n/, '')}`, headerless)).rows).toEqual(rows);
    expect((await read(clean.replaceAll('|', '\t'), headerless)).rows).toEqual(rows);
  });
});

describe('a trailer', () => {
  const trailer = { marker: 'T', count: 2, totals: { PAID: 3 } };

  test('is skipped, and its total includes the rejected records', async () => {
    const { account } = await read(`${clean}009|x|1.00\nT|3|1233.50\n`, {
      ...layout,
      trailer,
      columns: { ...layout.columns, NAME: column.text({ nulls: ['x'], required: true }) },
    });
    expect(account).toEqual({ read: 4, loaded: 2, rejected: 1, skipped: 1 });
  });

  test.each([
    ['T|3|1232.50', trailer, 'says 3 records, and the file has 2'],
    ['T|2|1232.51', trailer, 'the total of PAID in the last line is not the sum'],
    ['', trailer, 'does not end with its trailer T'],
    ['TRL|3', undefined, 'says 3 records'],
    ['Total||5.00', undefined, 'is not the sum'],
  ])('%j refuses the file', (last, trailer, message) =>
    expect(read(clean + last, { ...layout, trailer })).rejects.toThrow(message),
  );

  test('is not data even where it has the shape of a record', async () => {
    expect((await read(['A,B', '1,2', '3,4', 'TRL,2'], { columns: texts('A', 'B') })).rows).toHaveLength(2);
  });
});

test('a layout may keep the raw record and the spaces of a cell', async () => {
  const columns = { name: column.text({ header: 'Full Name', verbatim: true }) };
  const { loaded } = await read(['Full Name,B', '" a ",1'], { columns, keepRaw: true });
  expect(loaded).toMatchObject([{ name: ' a ', _raw: '" a ",1' }]);
});

describePublicData('csv-spectrum', 'csv-spectrum', (folder) => {
  test('every file parses to its JSON', async () => {
    const names = readdirSync(join(folder, 'csvs'));
    expect(names).toHaveLength(11);
    for (const name of names) {
      const expected: object[] = JSON.parse(readFileSync(join(folder, 'json', name.replace('.csv', '.json')), 'utf8'));
      const { rows } = await read(readFileSync(join(folder, 'csvs', name)), {
        columns: texts(...Object.keys(expected[0]!)),
      });
      expect([name, rows.map((row) => row.map((cell) => cell ?? ''))]).toEqual([name, expected.map(Object.values)]);
    }
  });
});
