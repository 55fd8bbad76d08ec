import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { ZipFile } from 'yazl';
import { testPartner } from '../../../client/test-partner';
import { cclf } from '../../../partners/cclf';
import { beneficiary, fileName, partA, summary } from '../../support/drops/cclf-records';
import { describePublicData } from '../../support/folders';

function zipped(files: Record<string, string[]>) {
  const zip = new ZipFile();
  for (const [name, lines] of Object.entries(files)) zip.addBuffer(Buffer.from(lines.join('\r\n')), name);
  zip.end();
  return buffer(zip.outputStream);
}

const delivery = (claims: string[], listed: Parameters<typeof summary>[0], day = '240131', year = 'Y24') => ({
  [fileName('0', day, { year })]: summary(listed),
  [fileName('1', day, { year })]: claims,
  [fileName('8', day, { year })]: [beneficiary()],
});
const original = [partA('1', '0', 100)];

test("zips load with or without an extension, a run-out beside its month's, and a wrong length only warns", async () => {
  const corrections = [partA('2', '1', 100), partA('3', '2', 80)];
  const runOut = [partA('4', '0', 5, { CLM_FROM_DT: '2023-12-30', CLM_THRU_DT: '2023-12-30' })];
  const { gold, load } = await testPartner(cclf, {
    files: {
      'P.A1234.ACO.ZCY24.D240131.T1030450': await zipped(delivery(original, { 1: [1, 292], 8: [1, 549] })),
      'P.A1234.ACO.ZCY24.D240229.T1030450.zip': await zipped(
        delivery(corrections, { 1: [2, 437], 8: [1, 549] }, '240229'),
      ),
      'P.A1234.ACO.ZCR23.D240229.T1030450.zip': await zipped(
        delivery(runOut, { 1: [1, 437], 8: [1, 549] }, '240229', 'R23'),
      ),
    },
  });
  expect(gold.facility_claim).toMatchObject([{ paid_amount: '80.00' }, { paid_amount: '5.00' }]);
  expect(load.warnings).toEqual([expect.stringMatching(/292/)]);
});

test('a count that is not that of CCLF0 refuses the delivery', async () => {
  await expect(testPartner(cclf, { files: delivery(original, { 1: [2, 437], 8: [1, 549] }) })).rejects.toThrow(
    /ZC1Y24|CCLF1/,
  );
});

test('a file that CCLF0 lists and the drop lacks refuses the delivery', async () => {
  await expect(
    testPartner(cclf, { files: delivery(original, { 1: [1, 437], 5: [3, 388], 8: [1, 549] }) }),
  ).rejects.toThrow(/CCLF5/);
});

test('an adjustment code that CMS does not define stops the release', async () => {
  await expect(testPartner(cclf, { files: { [fileName('1')]: [partA('1', '7', 100)] } })).rejects.toThrow(
    'version_kind',
  );
});

describePublicData('cclf', "CMS's CCLF sample and layouts", (folder) => {
  test("every field is where CMS's packet puts it", () => {
    const fields: Record<string, string>[] = parse(readFileSync(join(folder, 'layouts.csv')), { columns: true });
    const published = fields
      .filter(({ file, field }) => file !== 'CCLF0_HEADER' && !/^(DELIMITER|FILLER)/.test(field))
      .map(({ file, field, start, length }) => `${file.slice(0, 5).toLowerCase()} ${field} ${start},${length}`);
    const ours = Object.entries(cclf.layouts).flatMap(([file, { columns }]) =>
      Object.entries(columns).map(([field, { at }]) => `${file} ${field} ${at}`),
    );
    expect(ours.sort()).toEqual(published.sort());
  });

  test('the sample lists files that it lacks', async () => {
    await expect(testPartner(cclf, { files: join(folder, 'archive') })).rejects.toThrow(/CCLF1[^]*--allow-partial/);
  });

  test('the rest of it loads, and its chain of four MBIs is one member', async () => {
    const { silver, gold, load } = await testPartner(cclf, { files: join(folder, 'archive'), allowPartial: true });
    expect([silver.cclf8.length, silver.cclf9.length]).toEqual([7, 6]);
    expect(load.warnings).toContainEqual(expect.stringMatching(/54/));
    expect(gold.member.map((member) => [member.partner_member_id, member.first_name])).toEqual([
      ['1A69B98CD30', 'FnameOne'],
      ['1A69B98CD31', 'FnameTwo'],
      ['1A69B98CD35', 'FnameSix'],
    ]);
  });
});
