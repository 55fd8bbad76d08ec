import { csvLine } from '../../../domain/csv';
import { column, type Column } from '../../../domain/layout/column';
import type { Layout } from '../../../domain/layout/layout';
import { read } from './support';

/** Each text's value or, where a pattern is expected, the reason for rejecting it. */
async function expectCells(type: Column, cases: Record<string, unknown>, settings: Partial<Layout> = {}) {
  const lines = Object.keys(cases).map((text) => csvLine([`=${text}`, text]));
  const columns = { SENT: column.text({ verbatim: true }), VALUE: type };
  const { rows, rejects } = await read(['SENT,VALUE', ...lines], { columns, ...settings });
  const found = Object.fromEntries([
    ...rows.map(([sent, value]) => [String(sent).slice(1), value]),
    ...rejects.map(({ record, reason }) => [Object.keys(cases)[Number(record) - 1], `rejected: ${reason}`]),
  ]);
  const expected = Object.entries(cases).map(([text, value]) => [
    text,
    value instanceof RegExp ? expect.stringMatching(value) : value,
  ]);
  expect(found).toEqual(Object.fromEntries(expected));
}

const all = (texts: string[], value: unknown) => Object.fromEntries(texts.map((text) => [text, value]));

test('codes stay the text that they were', () => {
  const codes = ['02134', '250.00', '00093015001', '123456789012345', '1E5', '1.5E+09'];
  return expectCells(column.text(), {
    ...Object.fromEntries(codes.map((code) => [code, code])),
    '1.23E+15': /exponent/,
  });
});

test('a code that a spreadsheet took for a number is rejected', async () => {
  await expectCells(column.memberId(), { '1.23457E+09': /exponent/, '12345.0': /decimal number/, '-12': '-12' });
  await expectCells(column.text({ minDigits: 5 }), { '2134': /leading zeros/, '02134': '02134', N1: 'N1' });
});

test('codes that only look spoilt get a warning', async () => {
  const columns = { ZIP: column.text(), DAW: column.text(), ZIP4: column.text(), CPT: column.text() };
  const { warnings } = await read(['ZIP,DAW,ZIP4,CPT', ...Array(5).fill('2134,1.0,1234,"99,213"')], { columns });
  expect(warnings).toEqual([
    expect.stringMatching(/ZIP .*leading zeros/),
    expect.stringMatching(/DAW all end in \.0/),
    expect.stringMatching(/CPT have thousands/),
  ]);
});

test('a date is read in the declared order, however it is spelt', () =>
  expectCells(column.date({ format: 'MM/dd/yyyy' }), {
    ...all(
      ['01/02/2024', '1/2/2024', '2024-01-02', '2024-01-02 00:00:00', '1/2/2024 0:00', '1/2/2024 12:00:00 AM'],
      '2024-01-02',
    ),
    ...all(
      ['2024/01/02', '20240102', '2-Jan-2024', '02 JAN 2024', 'January 2, 2024', '2024-01-02T00:00:00.000Z'],
      '2024-01-02',
    ),
    ...all(['9999-12-31', '12/31/9999', '1000-01-01', '00000000', '00/00/0000', ' '], null),
    ...all(['02/30/2024', '02.01.2024', 'epoch', 'infinity', '01022024', '2 Junk 2024'], /not a date/),
    ...all(['1/2/24', '1/1/01'], /no century/),
    '13/01/2024': /swapped/,
    '45293': /day number/,
  }));

test('the order of day and month is never guessed', async () => {
  await expectCells(column.date({ format: 'yyyyMMdd' }), {
    '1/2/2024': /dateOrder/,
    '2024111': /not a date/,
    '20240102.0': '2024-01-02',
  });
  await expectCells(column.date(), all(['2/1/2024', '02.01.2024'], '2024-01-02'), { dateOrder: 'day-first' });
  await expectCells(column.date({ format: 'MMddyyyy' }), all(['01022024', '1022024', '1/2/2024'], '2024-01-02'));
});

test('amounts are exact, or rejected', () =>
  expectCells(column.money(), {
    ...all(['$1,234.50', '1234.5', '1234.5000', '+1234.50', '1 234.50'], '1234.50'),
    ...all(['(12.50)', '12.50-', '($12.50)', '$(12.50)', '-$12.50', '−12.50'], '-12.50'),
    '$ -': '0.00',
    '1.005': /more than 2 decimal places/,
    '12,50': /decimal mark/,
    '1.23E+15': /exponent/,
    '99999999999999999': /too large/,
    NULL: /nulls/,
    ...all(['1_000', '0x10', '-', '(-5)'], /not an amount/),
  }));

test('a layout may ask for rounding, overpunch, nulls and a decimal comma', async () => {
  await expectCells(column.money({ round: true }), { '1.005': '1.01', NULL: null }, { nulls: ['NULL'] });
  await expectCells(column.money({ overpunch: true, impliedDecimals: 2 }), {
    '125}': '-12.50',
    '5A': '0.51',
    '1x': /not an amount/,
  });
  await expectCells(
    column.money(),
    { '1.234,5': '1234.50', '1.234': '1234.00', '12.50': /decimal mark/ },
    { decimalMark: ',' },
  );
});

test('a number that either decimal mark could explain is rejected in a file with semicolons', async () => {
  const { rows, rejects } = await read(['A;N', 'a;1.000', 'b;12'], {
    columns: { A: column.text(), N: column.integer() },
  });
  expect(rows).toEqual([['b', 12]]);
  expect(rejects[0]!.reason).toMatch('decimalMark');
});

test('counts, flags, measurements and instants', async () => {
  await expectCells(column.integer(), { '01': 1, '12.0': 12, '1.5': /not a whole number/, '1e3': /exponent/ });
  await expectCells(column.boolean(), { Y: true, false: false, maybe: /not one of/ });
  await expectCells(column.float(), { '1e-5': 0.00001, '1,234.5': 1234.5, inf: /not a number/ });
  await expectCells(
    column.timestamp(),
    all(['2024-01-02T03:00:00Z', '2024-01-02 08:30:00+05:30', '2024-01-02 03:00'], '2024-01-02 03:00:00'),
  );
});
