import { copyFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { checkLoad } from '../../../activities/cleanse/check-load';
import { deathRecord, openCleansing } from '../../support/cleanse/batches';
import { burnishJson } from '../../support/command';
import { tempFolder } from '../../support/folders';

const responses = (...rows: string[]) => ({
  'r.csv': ['response_id,amount,campaign_id,response_date,last_name', ...rows.map((row) => `${row},C,01/15/2024,Ames`)],
});
const TOTALS = 'SELECT count(*) AS n, sum(amount) AS amount FROM activity';

test('a batch that is loaded again replaces itself, and an activity that is sent again counts once', async () => {
  const { cleanse, load, query } = await openCleansing();
  await cleanse('campaign-response', responses('1,10', '2,20'));
  await load();
  expect(await load()).toMatchObject({ batches: [], known: 1 });
  await cleanse('campaign-response', responses('1,11'));
  expect((await load()).batches).toMatchObject([{ outcome: 'replaced', rows: 1 }]);
  expect(await query(TOTALS)).toEqual([{ n: 1, amount: '11.00' }]);

  await cleanse('campaign-response', responses('1,12', '3,30'), { batch: 'b2' });
  await cleanse('campaign-response', responses(), { batch: 'b3' });
  await load();
  expect(await query(TOTALS)).toEqual([{ n: 2, amount: '42.00' }]);
});

test('changes and deletes give one result in any order of loading', async () => {
  const { cleanse, to } = await openCleansing();
  const [a, b, c, d] = ['899010001', '899010002', '899010003', '899010004'];
  const batches = {
    initial: [a, b, c, d].map((ssn) => deathRecord('A', ssn, '01012020')),
    delta9: [deathRecord('C', a, '02022020'), deathRecord('D', b, '02302020'), deathRecord('D', c, '')],
    delta10: [deathRecord('A', c, '03032020')],
    'fix-20240105': [deathRecord('D', d, ''), deathRecord('A', d, '04042020')],
  };
  for (const [batch, lines] of Object.entries(batches)) await cleanse('death-master', { dmf: lines }, { batch });
  const ids = Object.keys(batches);
  for (const order of [ids, ids.toReversed(), [ids[2], ids[0], ids[3], ids[1]]]) {
    const { load, query } = await openCleansing({}, to);
    const warnings = [];
    for (const batch of order) warnings.push(...(await load({ batch })).warnings);
    expect(warnings.at(-1)).toMatch('--batch-date');
    expect(await query('SELECT ssn, death_date FROM activity ORDER BY ssn')).toEqual([
      { ssn: a, death_date: '2020-02-02' },
      { ssn: c, death_date: '2020-03-03' },
      { ssn: d, death_date: '2020-04-04' },
    ]);
  }
});

test('a death reaches the same person in other lists, but not a widow, a namesake or another customer', async () => {
  const { cleanse, load, query } = await openCleansing();
  const list = {
    'l.csv': [
      'list_name,added_date,first_name,last_name,birth_date,email,phone',
      'A,01/15/2024,Jan,Doé,01/01/1940,jan@example.org,',
      'B,01/15/2024,Jan,Doe,,jan@example.org,617-555-0101',
      'C,01/15/2024,Jan,Doe,,,617-555-0101',
      'A,01/15/2024,Kim,Doe,,,617-555-0101',
    ],
  };
  await cleanse('marketing-list', list);
  await cleanse('marketing-list', list, { customer: 'other' });
  await cleanse('employee-roster', {
    'e.csv': [
      'employee_id,hire_date,first_name,last_name,birth_date,ssn,email',
      '1,01/15/2000,Al,Roe,01/01/1940,899010009,al@example.org',
    ],
  });
  await cleanse('death-master', {
    dmf: [
      deathRecord(' ', '899010001', '01012024'),
      deathRecord(' ', '899010002', '01012024', { first: 'AL', last: 'ROE' }),
    ],
  });
  await load();
  expect(await query('SELECT customer, first_name, activities FROM contactable_person ORDER BY 1, 2')).toEqual([
    { customer: 'acme', first_name: 'Al', activities: 1 },
    { customer: 'acme', first_name: 'Kim', activities: 1 },
    { customer: 'other', first_name: 'Jan', activities: 3 },
    { customer: 'other', first_name: 'Kim', activities: 1 },
  ]);
});

test('the check finds each kind of difference', async () => {
  const { cleanse, load, work, to, home } = await openCleansing();
  const differences = async () =>
    (await work((context) => checkLoad({ from: to }, context))).flatMap((batch) => batch.differences);
  await cleanse('campaign-response', responses('1,10', '2,20'));
  expect(await differences()).toEqual(['not loaded']);
  await load();
  expect(await differences()).toEqual([]);
  rmSync(`${home}/projects/_shared/activities/all/parts`, { recursive: true });
  expect(await differences()).toEqual([expect.stringContaining("the warehouse's rows cannot be read")]);
  await load({ reload: true });
  expect(await differences()).toEqual([]);
  await cleanse('campaign-response', responses('1,10', '9,20'));
  expect(await differences()).toEqual(['the warehouse is of other rows than the Parquet file now has']);
  const { doneFile, cleansedFile } = await cleanse('campaign-response', responses('1,10'));
  expect(await differences()).toEqual(['the warehouse has 2 rows and the Parquet file 1']);
  await load();
  const archive = tempFolder();
  renameSync(doneFile, join(archive, basename(doneFile)));
  expect(await differences()).toEqual([expect.stringContaining('no .done file')]);
  expect(await burnishJson(['load-check', '--done', archive], { home })).toMatchObject({ ok: true });

  copyFileSync(cleansedFile, cleansedFile.replace('b1.parquet', 'copy.parquet'));
  await expect(load()).rejects.toThrow('holds the batch acme/campaign-response/standard/b1');
  writeFileSync(cleansedFile, 'cut off');
  await expect(load({ batch: 'b1' })).rejects.toThrow('is damaged');
  expect(await differences()).toContainEqual(expect.stringContaining('is damaged'));
});
