import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { burnishJson } from '../support/command';
import { describePublicData, tempFolder } from '../support/folders';

describePublicData('desynpuf', 'DE-SynPUF', (folder) => {
  test('matches the control totals to the cent', async () => {
    const home = tempFolder();
    const { load, polish } = await burnishJson(['run', 'desynpuf', '--from', folder], { home });
    expect(load.account).toEqual({ read: 48_856, loaded: 48_856, rejected: 0, skipped: 0 });
    expect(polish.paid).toEqual({ professional: '1908390.00', facility: '3563790.00', pharmacy: null });
    expect(polish.rows).toMatchObject({
      member: 500,
      professional_claim: 21_187,
      professional_line: 41_904,
      facility_claim: 3648,
      facility_line: 18_743,
      pharmacy_claim: 22_474,
    });
    const sql = `SELECT sum(gross_cost_amount) AS gross, sum(copay_amount) AS patients,
      (SELECT sum(paid_amount) FROM professional_line) AS lines, (SELECT count(death_date) FROM member) AS deaths FROM pharmacy_claim`;
    expect(await burnishJson(['query', 'desynpuf', sql], { home })).toEqual([
      { gross: '1387400.00', patients: '231930.00', lines: '1908390.00', deaths: 22 },
    ]);
  });

  test("one file type alone, under the name of CMS's download, loads with placeholder members", async () => {
    const [home, from] = [tempFolder(), tempFolder()];
    const inpatient = readdirSync(folder).find((name) => name.includes('Inpatient'))!;
    copyFileSync(join(folder, inpatient), join(from, 'DE1_0_2008_to_2010_Inpatient_Claims_Sample_17.csv'));
    const { polish } = await burnishJson(['run', 'desynpuf', '--from', from, '--direct'], { home });
    expect(polish).toMatchObject({
      paid: { facility: '2463400.00' },
      rows: { member: 155, facility_claim: 264, professional_claim: 0 },
    });
    expect(polish.warnings).toContain('Members whom no roster has: 155 (not_on_roster)');
  });
});
