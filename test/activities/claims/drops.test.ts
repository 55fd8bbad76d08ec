import { readdirSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { partialDeliveries } from '../../../activities/claims/partial-deliveries';
import { ledgerOf } from '../../../activities/claims/records';
import { definePartner } from '../../../domain/claims/partner';
import { loadResultSchema } from '../../../domain/claims/requests';
import { column } from '../../../domain/layout/column';
import { zipOf } from '../../adapters/files/support';
import { burnish, burnishJson } from '../../support/command';
import { type Files, tempFolder, writeFiles } from '../../support/folders';
import { openHome } from '../../support/work';

const { text, integer, money } = column;
const partner = definePartner({
  name: 'acme',
  layouts: {
    members: { pattern: 'members_{yyyyMMdd}*.txt', required: true, columns: { ID: text() } },
    claims: { pattern: 'claims_{yyyyMMdd}*.txt', listedAs: 'CLM', columns: { ID: text(), PAID: money() } },
    manifest: {
      pattern: 'manifest_{yyyyMMdd}*.txt',
      manifest: { file: 'FILE', records: 'ROWS', recordLength: 'LENGTH', totals: { TOTAL: 'PAID' } },
      columns: { FILE: text(), ROWS: integer(), TOTAL: money(), LENGTH: integer() },
    },
  },
  transformers: () => [],
});

const claims = 'ID,PAID\n1,10.00\n2,2.50\n';
const members = { 'members_20240131.txt': 'ID\nA\n' };
const whole = { ...members, 'claims_20240131.txt': claims };
const manifest = (...rows: string[]) => ({ 'manifest_20240131.txt': ['FILE,ROWS,TOTAL,LENGTH', ...rows] });

async function openDrop(files: Files) {
  const { runJob, work } = await openHome({ partners: [partner] });
  const from = writeFiles(files);
  const load = async (options = {}) =>
    loadResultSchema.parse(await runJob('load', { partner: 'acme', from, ...options }));
  const partial = () =>
    work(async ({ warehouse }) => {
      const ledger = await ledgerOf(warehouse, partner, 'acme').latest();
      return partialDeliveries(partner, ledger!.value, '2024-12-31', warehouse);
    });
  return { from, load, partial };
}
const load = async (files: Files, options = {}) => (await openDrop(files)).load(options);
const namesIn = ({ files }: { files: { file: string }[] }) => files.map(({ file }) => file);

describe('names', () => {
  test("a zip's entries are files, and a packed or re-saved file keeps its layout", async () => {
    const result = await load({
      upload: await zipOf({ 'out/members_20240131.csv': 'ID\nA\n', 'notes.doc': '' }),
      'claims_20240131.txt.gz': gzipSync(claims),
      'claims_20240131_b.zip': await zipOf({ export: 'ID,PAID\n3,1\n' }),
    });
    expect(namesIn(result)).toEqual(['claims_20240131.txt.gz', 'claims_20240131_b.zip', 'members_20240131.csv']);
    expect(result.warnings).toEqual(['notes.doc matches no layout, and was not loaded.']);
  });

  test('a file never counts twice because it was saved again', async () => {
    const drop = await openDrop({ ...whole, 'claims_20240131.txt.gz': gzipSync(claims) });
    expect((await drop.load()).account.loaded).toBe(3);
    expect((await drop.load()).account.loaded).toBe(0);
    writeFiles({ 'claims_20240131.csv': claims.replace('10.00', '10') }, drop.from);
    await expect(drop.load()).rejects.toThrow('one file in two forms');
    ['txt', 'txt.gz'].forEach((ending) => rmSync(join(drop.from, `claims_20240131.${ending}`)));
    expect((await drop.load()).files).toMatchObject([{ file: 'claims_20240131.csv', outcome: 'replaced' }]);
  });
});

test.each<[string, Files, string[]]>([
  ['lacks its members file', { 'claims_20240131.txt': claims }, ['claims']],
  ['cut off or damaged', { ...members, 'claims_20240131.txt.gz': gzipSync(claims).subarray(0, 20) }, ['members']],
  ['upload: the archive is cut off', { ...members, upload: 'PK\x03\x04 and no more' }, ['members']],
  ['1 of 3 records were rejected', { ...members, 'claims_20240131.txt': `${claims}3,x` }, ['members']],
  [
    'lists claims_20240131.txt in record 1',
    { ...members, ...manifest('claims_20240131.txt,2,,') },
    ['manifest', 'members'],
  ],
  ['says 3 records, and there are 2', { ...whole, ...manifest('claims_20240131.txt,3,,') }, ['manifest', 'members']],
  ['total of PAID that is not the sum', { ...whole, ...manifest('CLM,2,12.51,') }, ['manifest', 'members']],
])('a delivery is refused, and --allow-partial loads the rest: %s', async (message, files, rest) => {
  const drop = await openDrop(files);
  await expect(drop.load()).rejects.toThrow(message);
  const partial = await drop.load({ allowPartial: true });
  expect(partial.files.map(({ layout, outcome }) => [layout, outcome])).toEqual(rest.map((name) => [name, 'loaded']));
  expect(partial.warnings.join()).toMatch(message);
  // Nothing says which delivery a damaged archive of an unknown name was for.
  expect(await drop.partial()).toBe(Number(!('upload' in files)));
});

test('a listed file that no layout takes leaves its delivery whole', async () => {
  const drop = await openDrop({ ...whole, ...manifest('notes.doc,,,'), 'notes.doc': 'x' });
  await drop.load();
  expect(await drop.partial()).toBe(0);
});

test("a manifest's type stands for all of a layout's files, and its record length only warns", async () => {
  const files = { ...whole, 'claims_20240131_b.txt': 'ID,PAID\n3,1\n', 'claims_20240131_copy.txt': claims };
  const { warnings } = await load({ ...files, ...manifest('CLM,3,13.50,6', 'members_20240131.txt,1,9,1') });
  expect(warnings).toEqual([expect.stringContaining('record length of 6, and the longest record has 7')]);
});

test('two manifests of one delivery may each list a file that has the same bytes', async () => {
  const second = { 'claims_20240131_b.txt': claims, 'manifest_20240131_b.txt': ['FILE,ROWS,TOTAL,LENGTH', 'CLM,2,,7'] };
  const { files } = await load({ ...whole, ...manifest('CLM,2,,'), ...second });
  expect(files.filter(({ outcome }) => outcome === 'copy')).toMatchObject([{ file: 'claims_20240131_b.txt' }]);
});

describe('with settleSeconds', () => {
  test('an empty drop is no failure', async () => {
    await expect(load({})).rejects.toThrow('There are no files');
    expect(await load({}, { settleSeconds: 60 })).toMatchObject({ files: [], known: 0, waiting: [] });
  });

  test.each<[string, Files]>([
    ['lacks its members file', { 'claims_20240131.txt': claims }],
    ['that file is missing', { ...members, ...manifest('CLM,2,,') }],
    ['.part may still be uploading', { ...members, 'claims_20240131.txt.part': 'ID' }],
    ['may still be uploading', { ...members, '.claims_20240131.txt.x3Fq9a': 'ID' }],
  ])('a delivery waits, and others load: %s', async (message, files) => {
    const result = await load({ ...files, 'members_20231231.txt': 'ID\nA\n' }, { settleSeconds: 0 });
    expect(namesIn(result)).toEqual(['members_20231231.txt']);
    expect(result.waiting).toEqual([expect.stringContaining(message)]);
  });

  test('a refused delivery fails once, and then waits until any of its files changes', async () => {
    const drop = await openDrop({ ...whole, ...manifest('CLM,3,,') });
    const tick = () => drop.load({ settleSeconds: 0 });
    await expect(tick()).rejects.toThrow('says 3 records');
    writeFiles({ 'members_20240229.txt': 'ID\nA\n' }, drop.from);
    const later = await tick();
    expect(namesIn(later)).toEqual(['members_20240229.txt']);
    expect(later.waiting).toEqual([expect.stringContaining('claims_20240131.txt was refused')]);
    expect(await drop.partial()).toBe(1);
    await expect(drop.load()).rejects.toThrow('says 3 records');

    writeFiles(manifest('CLM,2,,'), drop.from);
    expect(await tick()).toMatchObject({ files: [{}, {}, {}], waiting: [] });
    expect(await drop.partial()).toBe(0);
  });

  test('a delivery loads once all its files have settled', async () => {
    const drop = await openDrop(whole);
    const [first, second] = readdirSync(drop.from).map((name) => join(drop.from, name));
    utimesSync(first!, 1, 1);
    expect((await drop.load({ settleSeconds: 3600 })).files).toEqual([]);
    utimesSync(second!, 1, 1);
    expect((await drop.load({ settleSeconds: 3600 })).files).toHaveLength(2);
  });
});

test('burnish rejects groups the reasons without a value, and exports CSV that no spreadsheet runs', async () => {
  const { home, runJob } = await openHome();
  const header = 'MEMBER_ID|PCP_ID|START_DATE|END_DATE';
  const from = writeFiles({ 'pcp_20240131.txt': [header, '=SECRET()|P|x|', 'M|P|y|', 'M|P||', '@SECRET'] });
  await expect(runJob('load', { partner: 'applecare', from })).rejects.toThrow('burnish rejects applecare');

  const { stdout } = await burnish(['rejects', 'applecare'], { home });
  expect(stdout).toMatch(/2 +pcp_20240131.txt +START_DATE +not a date.* 1\n/);
  expect(stdout).not.toMatch('SECRET');
  const csv = join(tempFolder(), 'rejects.csv');
  const result = await burnishJson(['rejects', 'applecare', '--to', csv, '--layout', 'attribution'], { home });
  expect(result).toMatchObject({
    rejected: 3,
    reasons: [{ records: 2 }, { records: 1, firstRecord: 4 }],
    refused: [{}],
  });
  const rows = parse<{ raw: string }>(readFileSync(csv), { columns: true });
  expect(rows.map(({ raw }) => raw)).toEqual(["'=SECRET()|P|x|", 'M|P|y|', "'@SECRET"]);
});
