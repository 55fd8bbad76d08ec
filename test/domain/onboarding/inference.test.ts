import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from '../../../client/sql';
import { TARGETS } from '../../../domain/claims/targets';
import { groupFiles } from '../../../domain/onboarding/patterns';
import { isSurelyHeader, wordsOf } from '../../../domain/onboarding/words';
import { ROOT } from '../../support/folders';

test.each([
  [['claims_20240131.csv', 'claims_20240229.csv'], ['claims_{yyyyMMdd}.csv']],
  [['rx_2024-01_part1.txt', 'rx_2024-01_part2.txt'], ['rx_{yyyy-MM}_part[0-9]*.txt']],
  [['elig_01312024.txt'], ['elig_{MMddyyyy}.txt']],
  [['x_20240131120000.csv'], ['x_{yyyyMMdd}[0-9]*.csv']],
  [
    ['bene_2011.csv', 'bene_2012.csv', 'bene_history.csv'],
    ['bene_[0-9]*.csv', 'bene_history.csv'],
  ],
  [
    ['f_1.csv', 'f_1_extra.csv'],
    ['f_1.csv', 'f_[0-9]*_extra.csv'],
  ],
  [['a[b]{c}.csv'], ['a?b??c?.csv']],
])('%j get the patterns %j', (names, patterns) => {
  const groups = groupFiles(
    names.map((name) => ({ name, headers: ['A'] })),
    () => true,
  );
  expect(groups.flatMap((group) => group.patterns)).toEqual(patterns);
});

test('a name reads the same however it is written', () => {
  expect(['CLM_PMT_AMT', 'ClaimPaidAmount', 'CLMPAIDAMT', 'claim paid amount'].map(wordsOf)).toEqual(
    Array(4).fill('claim paid amount'),
  );
});

test.each([
  [['MBR_ID', 'Foo', 'Bar'], true],
  [['Nom', 'Montant'], true],
  [['Smith', 'M00123'], false],
  [['paid', '12.50', 'medicaid', 'x'], false],
  [['Smith', 'NULL'], false],
])('%j above a second column of numbers is surely a header: %s', (cells, expected) => {
  expect(isSurelyHeader(cells, (position) => position === 1)).toBe(expected);
});

test('the guide names every target, field and SQL function', () => {
  const guide = readFileSync(join(ROOT, 'docs/add-a-partner.md'), 'utf8');
  const names = [...Object.keys(TARGETS), ...Object.values(TARGETS).flatMap(Object.keys), ...Object.keys(sql)];
  expect(names.filter((name) => !guide.includes(`\`${name.replace(/_\d$/, '_1')}`))).toEqual([]);
});
