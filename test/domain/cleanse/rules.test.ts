import { type Rule, rule } from '../../../domain/cleanse/rules/rule';
import { tidied } from '../../../domain/cleanse/rules/text';
import { inline } from '../../../domain/layout/cell';
import { constantRows } from '../../../domain/sql/relation';
import { openHome } from '../../support/work';

const home = openHome();

/** Each text, with the value that the rule gives it. NULL is a bad value. */
async function expectValues(tested: Rule, cases: [text: string, value: unknown, state?: string][]) {
  const cells = cases.map(([text, , state], position) => ({ position, text, state }));
  const query = constantRows({ position: 'integer', text: 'text', state: 'text' }, cells)
    .select((row) => ({ ...row, clean: tidied(row.text) }))
    .select((row) => ({
      ...row,
      value: tested.read(row.clean, { dateFormat: 'MM/dd/yyyy', decimalMark: '.', keep: inline, state: row.state })
        .value,
    }))
    .orderBy(({ position }) => [position]);
  const rows = await (await home).work(({ warehouse }) => warehouse.rows(query, {}));
  expect(rows.map(({ text, value }) => [text, value])).toEqual(cases.map(([text, value]) => [text, value]));
}

test('names lose stray characters and keep their own', () =>
  expectValues(rule.name(), [
    ...[
      "O'Brien",
      'Núñez',
      'Nu\u0301n\u0303ez',
      'Smith-Lee',
      'St. Clair',
      'de la Cruz',
      'Nguyễn',
      '李',
      'JOÃO',
      'Null',
    ].map((name): [string, string] => [name, name]),
    ['O’Brien', "O'Brien"],
    ['Smith–Lee', 'Smith-Lee'],
    ['\u00a0 Ann\t\u200bMarie* ', 'Ann Marie'],
    ['#Jo\u0007hn!~', 'John'],
    ['"Lee"', 'Lee'],
    ['Ann/Bob', 'Ann Bob'],
    ['=-Kim', 'Kim'],
    ['***', null],
  ]));

test('a name that an earlier conversion damaged is bad, not shortened', () =>
  expectValues(rule.name(), [
    ['N\uFFFD\uFFFDez', null],
    ['N??ez', null],
    ['NÃºÃ±ez', null],
    ['Oâ€™Brien', null],
  ]));

test('addresses keep their marks', () =>
  expectValues(rule.address(), [
    ['#12', '#12'],
    ['<b>12 Main St</b>&nbsp;', '12 Main St'],
    ['\u001b[32m12 Main St\u001b[0m', '12 Main St'],
    ['12 1/2  Main St., Apt. #4*', '12 1/2 Main St., Apt. #4'],
  ]));

test('dates read the same after a spreadsheet has saved them', () =>
  expectValues(rule.date(), [
    ...['01/02/2024', '1/2/2024', '2024-01-02', '2024-01-02 00:00:00'].map((text): [string, string] => [
      text,
      '2024-01-02',
    ]),
    ['02/30/2024', null],
    ['1/2/24', null],
  ]));

test('amounts lose $ and , and are never rounded', () =>
  expectValues(rule.amount(), [
    ['$1,234.50', '1234.50'],
    ['(12.50)', '-12.50'],
    ['1.005', null],
    ['twenty', null],
  ]));

test('email', () =>
  expectValues(rule.email(), [
    [" Maeve.O'Brien+x@Example.COM", "maeve.o'brien+x@example.com"],
    ['Ann Lee <ann@example.org>', 'ann@example.org'],
    ...['ann@', 'ann@example', 'a b@example.org', 'a..b@example.org', 'a@example.org; b@example.org'].map(
      (text): [string, null] => [text, null],
    ),
  ]));

test('phone', () =>
  expectValues(rule.phone(), [
    ...['(617) 555-0101', '+1 617.555.0101', '16175550101', '617-555-0101 ext. 4', '6175550101.0'].map(
      (text): [string, string] => [text, '6175550101'],
    ),
    ...['555-0101', '000-000-0000', '6.17556E+09', '+44 20 7946 0000'].map((text): [string, null] => [text, null]),
  ]));

test('a ZIP code gets lost zeros back only where its state calls for them', () =>
  expectValues(rule.zip(), [
    ['02134', '02134'],
    ['021341234', '02134-1234'],
    ['02134-0000', '02134'],
    ['2134', '02134', 'Massachusetts'],
    ['21341234', '02134-1234', 'ma'],
    ['901', '00901', 'PR'],
    ['2134', null, 'TX'],
    ['2134', null],
    ['00000', null],
    ['K1A 0B1', null],
  ]));

test('state', () =>
  expectValues(rule.state(), [
    ['ma', 'MA'],
    ['N.Y.', 'NY'],
    ['new  mexico', 'NM'],
    ['ZZ', null],
  ]));

test('an SSN is never padded, and must be one that can be issued', () =>
  expectValues(rule.ssn(), [
    ['899-01-0001', '899010001'],
    ...['12345678', '000-12-3456', '666-12-3456', '912-34-5678', '899-00-0001', '899-01-0000'].map(
      (text): [string, null] => [text, null],
    ),
  ]));

test('an NPI must pass its check digit', () =>
  expectValues(rule.npi(), [
    ['1234567893', '1234567893'],
    ['1234567890', null],
    ['123456789', null],
  ]));

test('an id keeps its zeros, and one that a spreadsheet rounded is bad', () =>
  expectValues(rule.id(), [
    ['000123', '000123'],
    ['12E4', '12E4'],
    ['123.0', null],
    ['1.23457E+11', null],
  ]));
