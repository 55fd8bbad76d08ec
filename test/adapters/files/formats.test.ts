import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import writeXlsxFile from 'write-excel-file/node';
import { profileDropFile } from '../../../activities/load-file';
import { listDrop } from '../../../adapters/files/drop';
import { column } from '../../../domain/layout/column';
import { writeFiles } from '../../support/folders';
import { read, texts, work, zipOf } from './support';

const columns = { ID: column.text(), DAY: column.date({ format: 'MM/dd/yyyy' }), PAID: column.money() };

const parquetOf = (sql: string) =>
  work(async ({ database, scratch, signal }) => {
    const path = scratch.path('parquet');
    await database.copy(sql, path, signal);
    return readFileSync(path);
  });

const workbookOf = (sheets: Record<string, unknown[][]>) =>
  writeXlsxFile(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data })) as never).toBuffer();

test('fixed-width records may be short, unless that cuts a number', async () => {
  const layout = {
    format: 'fixed-width',
    header: true,
    trailer: { marker: 'TRL', count: [4, 3] },
    columns: {
      ID: column.text({ at: [1, 3] }),
      PAID: column.money({ at: [4, 7] }),
      NOTE: column.text({ at: [11, 5] }),
    },
  } as const;
  const { rows, rejects, longestRecord } = await read(
    ['Id Paid', 'é01  12.50"a",b', '002', '003 123', '0045.5', 'TRL004'],
    layout,
  );
  expect(rows).toEqual([
    ['é01', '12.50', '"a",b'],
    ['002', null, null],
    ['004', '5.50', null],
  ]);
  expect(rejects).toEqual([
    { record: 3, column: null, reason: 'the record ends in the middle of PAID', raw: '003 123' },
  ]);
  expect(longestRecord).toBe(15);
});

test('a PostgreSQL dump has escapes and no quotes', async () => {
  const lines = ['1\t"a', '2\t\\N', '3\tx\\ty\\n\\\\N\\303\\251', '\\N\t\\N', '\\.'];
  const { rows } = await read(lines, { format: 'postgres-copy', columns: texts('A', 'B') });
  expect(rows).toEqual([
    ['1', '"a'],
    ['2', null],
    ['3', 'x\ty\n\\Né'],
    [null, null],
  ]);
});

test('JSON Lines keep every digit, and lose only a broken line', async () => {
  const lines = [
    '{"id":12345678901234567890,"PAID":1234567890123456.78,"x":{}}',
    '',
    '{"ID":',
    '{"ID":"02","DAY":"2024-01-02"}',
  ];
  const { rows, rejects, warnings } = await read(lines, { columns });
  expect(rows).toEqual([
    ['12345678901234567890', null, '1234567890123456.78'],
    ['02', '2024-01-02', null],
  ]);
  expect(rejects).toMatchObject([{ record: 2, raw: '{"ID":' }]);
  expect(warnings[0]).toMatch('the column x is not in the layout');
  await expect(read(['{"ID":"1","DAY":null,"PAYD":1}'], { columns })).rejects.toThrow(
    'no column PAID (the nearest is PAYD)',
  );
});

test("Parquet's types are held to the layout", async () => {
  const values = "(7, TIMESTAMP '2024-01-02', 0.1::DOUBLE + 0.2), (8, NULL, 1.005)";
  const file = await parquetOf(`FROM (VALUES ${values}) AS t(id, day, paid)`);
  const { rows, rejects, warnings } = await read(file, { columns });
  expect(rows).toEqual([['7', '2024-01-02', '0.30']]);
  expect(rejects).toEqual([
    { record: 2, column: 'PAID', reason: 'more than 2 decimal places', raw: '{"id":8,"day":null,"paid":1.005}' },
  ]);
  expect(warnings).toEqual([expect.stringMatching(/stored as numbers.*ID/)]);
  await expect(read(file.subarray(0, -9), { columns })).rejects.toThrow('cut off or damaged');
});

describe('a workbook', () => {
  const header = ['ID', 'DAY', 'PAID'];

  test('is read as it shows', async () => {
    const day = { value: new Date('2024-01-02'), format: 'd/m/yy' };
    const data = [
      ['Report'],
      [],
      header,
      [{ value: 2134, format: '00000' }, day, 0.1 + 0.2],
      ['a, "b"'],
      [Number('1234567890123456700')],
    ];
    const { rows, rejects, warnings } = await read(await workbookOf({ Notes: [['Hello']], Data: data }), { columns });
    expect(rows).toEqual([
      ['02134', '2024-01-02', '0.30'],
      ['a, "b"', null, null],
    ]);
    expect(rejects).toMatchObject([{ record: 3, column: 'ID', reason: expect.stringContaining('exponent') }]);
    expect(warnings).toEqual([expect.stringContaining('sheet Notes'), expect.stringContaining('stored as numbers')]);
  });

  test('with two sheets that fit needs one named', async () => {
    const file = await workbookOf({ Jan: [header, ['1']], Feb: [header, ['2']] });
    await expect(read(file, { columns })).rejects.toThrow('Jan, Feb all fit');
    expect((await read(file, { columns, sheet: 'feb' })).rows).toEqual([['2', null, null]]);
  });
});

describe('limits and damage', () => {
  const table = `ID,DAY,PAID\n${'1,,2\n'.repeat(100)}`;
  test.each<[string, () => string | Buffer | Promise<Buffer>]>([
    ['cut off or damaged', () => gzipSync(table).subarray(0, -6)],
    ['cut off or damaged', async () => (await zipOf({ a: table })).subarray(0, -30)],
    ['cut off or damaged', async () => (await zipOf({ a: table }, { compress: false })).fill('3', 200, 201)],
    [
      'out of its folder',
      async () => Buffer.from((await zipOf({ 'xx/a': table })).toString('latin1').replaceAll('xx/a', '../a'), 'latin1'),
    ],
    ['more than 250 times its size', () => Buffer.concat(Array(200).fill(gzipSync(Buffer.alloc(1 << 20, 'a'))))],
    ['more than 3 deep', () => gzipSync(gzipSync(gzipSync(gzipSync(table))))],
    ['longer than 1 MiB', () => `${table}${'x'.repeat(1 << 20)},,2\n1,,2\n`],
    ['the limit is 4096', () => `ID,DAY,PAID${','.repeat(5000)}\n`],
    ['Excel workbook', () => Buffer.from('d0cf11e0a1b11ae1', 'hex')],
    ['one JSON value', () => '[\n  {"ID": "1"}\n]'],
  ])('%s', async (message, make) => {
    await expect(read(await make(), { columns })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });
});

test('a file without a layout shows its form, and a zip its entries', async () => {
  const folder = writeFiles({
    a: await zipOf({
      'in/a.txt': 'Report\nId|Zip\n1|02134\n2|3\n',
      'b.txt': '1\tAnn\n2\tBob\n',
      '__MACOSX/._b.txt': '',
    }),
    c: 'A0120240102\nB0220240103\n',
    d: '{"Id":1}\n{"Zip":2}\n',
    e: await parquetOf('SELECT 1 AS Id'),
    f: await workbookOf({ Data: [['Id', 'Zip'], [1]] }),
  });
  const profiles = [];
  for (const file of await listDrop(folder)) {
    const { format, delimiter, header, account } = await work((context) => profileDropFile(file, context));
    profiles.push([file.name, format, delimiter, header, account.loaded]);
  }
  expect(profiles).toEqual([
    ['a.txt', 'delimited', '|', ['Id', 'Zip'], 2],
    ['b.txt', 'delimited', '\t', undefined, 2],
    ['c', 'fixed-width', undefined, undefined, 2],
    ['d', 'jsonl', undefined, ['Id', 'Zip'], 2],
    ['e', 'parquet', undefined, ['Id'], 1],
    ['f', 'xlsx', undefined, ['Id', 'Zip'], 1],
  ]);
});
