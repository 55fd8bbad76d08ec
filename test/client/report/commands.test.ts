import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { Invocation } from '../../../client/command';
import { exportRelease } from '../../../client/report/export';
import { report } from '../../../client/report/report';
import { trace } from '../../../client/report/trace';
import { GOLD } from '../../../domain/claims/gold';
import { loadThenPolish } from '../../../domain/claims/load-then-polish';
import { addMoney } from '../../../domain/money';
import { resolveSettings } from '../../../workers/settings';
import { acme, acmeDrop, CLAIMS_HEADER, MARKUP_FILE } from '../../support/drops/acme';
import { tempFolder, writeFiles } from '../../support/folders';
import { openHome } from '../../support/work';

const config = { partners: [acme] };
let home: Awaited<ReturnType<typeof openHome>>;
const run = (files: Record<string, string[]>) =>
  loadThenPolish({ partner: 'acme', from: writeFiles(files) }, home.runJob);

beforeAll(async () => {
  home = await openHome(config);
  await run(acmeDrop);
});

async function printed(command: (invocation: Invocation) => Promise<void>) {
  let output = { value: JSON.parse('null'), text: '' };
  await command({
    flags: {},
    settings: await resolveSettings({ home: home.home, config }),
    signal: new AbortController().signal,
    say: () => {},
    print: (value, text) => (output = { value, text }),
  });
  return output;
}

const readCsv = (folder: string, table: string): Record<string, string>[] =>
  parse(readFileSync(join(folder, `${table}.csv`)), { columns: true });

describe('trace', () => {
  const traced = (id: string) => printed((invocation) => trace(invocation, 'acme', id, {}));

  test("gives the whole chain, by any version's id or by gold's", async () => {
    const { value, text } = await traced('CLM-undo');
    expect(value.versions).toMatchObject([
      {
        partner_claim_id: 'CLM-first',
        paid_amount: '100.00',
        outcome: 'reversed',
        file: 'claims_20240131.csv',
        record_number: 4,
      },
      { partner_claim_id: 'CLM-undo', paid_amount: '-100.00', file: MARKUP_FILE, record_number: 1 },
      { partner_claim_id: 'CLM-again', outcome: 'final', record_number: 2 },
    ]);
    expect(text).toContain('3 versions; in facility_claim, paid 80.00');
    expect((await traced(value.versions[0].claim_id)).value).toEqual(value);
  });

  test('finds a claim whose only record was rejected', async () => {
    expect((await traced('CLM-bad')).value).toMatchObject({
      versions: [],
      rejected: [{ file: 'claims_20240131.csv', record_number: 6 }],
    });
  });

  test('takes an id as text, and does not repeat an unknown one', async () => {
    await expect(traced("x' OR 1=1 --")).rejects.toThrow(/^Release 1 of acme has no claim with that id\. [^=]*$/);
  });
});

describe('export', () => {
  const exported = async (format: 'csv' | 'tuva-csv') =>
    (await printed((invocation) => exportRelease(invocation, 'acme', { format, to: join(tempFolder(), 'out') }))).value;

  test('writes every gold table, for its owner alone, with no formula in it', async () => {
    const { to: folder, files } = await exported('csv');
    expect(files.map(({ table }: { table: string }) => table)).toEqual(Object.keys(GOLD));
    expect(readCsv(folder, 'member').map((member) => member.last_name)).toContain("'=Zebulon");
    expect(statSync(join(folder, 'member.csv')).mode & 0o077).toBe(0);
    expect(JSON.parse(readFileSync(join(folder, '_manifest.json'), 'utf8'))).toMatchObject({
      release: 1,
      paid: '1029.51',
      files,
    });
  });

  describe("of Tuva's input layer", () => {
    let folder: string;
    beforeAll(async () => ({ to: folder } = await exported('tuva-csv')));
    const served = (day: string) =>
      readCsv(folder, 'medical_claim')
        .filter((row) => row.claim_start_date === day)
        .sort((left, right) => Number(left.claim_line_number) - Number(right.claim_line_number));
    const amounts = (day: string) => served(day).map((row) => [row.claim_line_number, row.paid_amount]);

    test.each([
      ['eligibility', 39, 'person_id member_id enrollment_start_date enrollment_end_date payer plan data_source'],
      ['medical_claim', 148, 'claim_id claim_line_number data_source'],
      ['pharmacy_claim', 25, 'claim_id claim_line_number data_source'],
      ['provider_attribution', 15, 'person_id member_id year_month payer plan data_source'],
      ['lab_result', 34, 'lab_result_id data_source'],
    ])('%s has %i columns and a whole key', (table, columns, key) => {
      const rows = readCsv(folder, table);
      const keys = rows.map((row) => key.split(' ').map((name) => row[name]));
      expect(Object.keys(rows[0])).toHaveLength(columns);
      expect(keys.flat().every(Boolean)).toBe(true);
      expect(new Set(keys.map(String)).size).toBe(rows.length);
    });

    test('keeps the paid total to the cent', () => {
      const rows = [...readCsv(folder, 'medical_claim'), ...readCsv(folder, 'pharmacy_claim')];
      expect(addMoney(rows.map((row) => row.paid_amount))).toBe('1029.51');
    });

    test("puts a claim's amount on its first line only where its lines do not add up", () => {
      expect(amounts('2024-01-05').join(' ')).toBe('2,900.00 3,0.00 4,0.00');
      expect(amounts('2024-02-02').join(' ')).toBe('1,10.00 2,20.00');
    });

    test('keeps a claim without lines, dates, coverage or a known member', () => {
      expect(served('')).toMatchObject([
        { claim_line_number: '1', paid_amount: '7.01', member_id: 'MEM-3', plan: 'acme', allowed_amount: '' },
      ]);
      expect(served('')[0].person_id).toMatch(/^\w{32}$/);
    });

    test('puts the principal diagnosis first, and leaves out the admitting one', () => {
      expect(served('2024-01-05')[2]).toMatchObject({
        claim_type: 'institutional',
        diagnosis_code_type: 'icd-10-cm',
        diagnosis_code_1: 'I214',
        diagnosis_code_2: 'I10',
        diagnosis_code_3: '',
      });
    });

    test("gives a claim the plan of its day, and closes an open span at the delivery's month", () => {
      expect([served('2024-01-05')[0].plan, served('2024-02-02')[0].plan]).toEqual(['Bronze', 'Silver']);
      expect(readCsv(folder, 'eligibility').find((span) => span.plan === 'Silver')).toMatchObject({
        person_id: served('2024-02-02')[0].person_id,
        enrollment_end_date: '2024-02-29',
        payer_type: 'medicare',
      });
      expect(readCsv(folder, 'provider_attribution')).toMatchObject([
        { year_month: '202402', plan: 'Silver', payer_attributed_provider: '1234567893' },
      ]);
    });
  });

  test('refuses a file for its folder, as report refuses a folder for its file', async () => {
    const folder = writeFiles({ taken: 'x' });
    const to = join(folder, 'taken');
    await expect(printed((call) => exportRelease(call, 'acme', { format: 'csv', to }))).rejects.toThrow(
      'Name a folder',
    );
    await expect(printed((call) => report(call, 'acme', { to: folder }))).rejects.toThrow('Name a file');
  });

  test('without a release, says what to run and writes nothing', async () => {
    const to = join(tempFolder(), 'out');
    const exporting = printed((invocation) =>
      exportRelease(invocation, 'acme', { format: 'tuva', env: 'staging', to }),
    );
    await expect(exporting).rejects.toThrow(
      'acme has no release in the project acme-staging yet. Run: burnish run acme',
    );
    expect(existsSync(to)).toBe(false);
  });
});

describe('report', () => {
  async function reported() {
    const { value } = await printed((invocation) =>
      report(invocation, 'acme', { to: join(tempFolder(), 'report.html') }),
    );
    const page = readFileSync(value.to, 'utf8');
    return {
      value,
      page,
      words: page
        .replace(/<style>.*<\/style>/s, '')
        .replace(/<[^>]*>/g, ' ')
        .replace(/\s+/g, ' '),
    };
  }

  test('follows records and amounts from the files to gold, counting once a file with two kinds of claim', async () => {
    const { words } = await reported();
    expect(words).toContain('Release 1 is published');
    expect(words).toContain('with reversals negative 12 $1,072.01 $25.00 $1,097.01');
    expect(words).toContain('can be read −1 −$55.00 $0.00 −$55.00');
    expect(words).toContain('not mapped 0 $0.00');
    expect(words).toContain('later delivery −1 $0.00 −$12.50 −$12.50');
    expect(words).toContain('should be in gold 8 $1,017.01 $12.50 $1,029.51');
    expect(words).toContain('Unexplained $0.00 $0.00 $0.00');
  });

  test('gives spend by month, lag, rejects and fill rates', async () => {
    const { words } = await reported();
    expect(words).toContain('Jan 2024 3 $0.00 $980.00 $12.50 $992.50 2 $496.25');
    expect(words).toContain('Not drawn: 1 claim for $7.01');
    expect(words).toContain('half within 10, 90% within 36');
    expect(words).toMatch(/claims SERVED not a date[^$]* 1 /);
    expect(words).toContain('last_name 66.7%');
  });

  test("holds no member, claim or rejected text, and no user's markup", async () => {
    const { page } = await reported();
    expect(page).not.toMatch(/MEM-|CLM-|Zebulon|Quixote|SECRET|1234567893|[0-9a-f]{32}/);
    expect(page).not.toMatch(/<img|<b>a million|<script/);
    expect(page).toContain('&#60;img src=x');
  });

  test('is of a stopped run while that is the newest, and names a refused file', async () => {
    const march = (paid: string) => ({
      'claims_20240331.csv': [CLAIMS_HEADER, `F,CLM-big,original,,MEM-1,2024-03-01,,${paid},,,,`],
    });
    await expect(run(march('2000000.00'))).rejects.toThrow('Nothing was published');
    const stopped = await reported();
    expect(stopped.value).toMatchObject({ release: 1, stoppedBy: ['Claims over <b>a million</b>: 1 (huge)'] });
    expect(stopped.words).toMatch(/Stopped: .* Readers still see release 1\..*\$2,001,029\.51/);

    await run(march('20.00'));
    await expect(
      run({ 'claims_20240430.csv': [CLAIMS_HEADER, 'F,CLM-x,original,,MEM-1,SECRET,,1.00,,,,'] }),
    ).rejects.toThrow();
    const { words, page } = await reported();
    expect(words).toMatch(/Release 2 is published.*Refused from the delivery of 2024-04-30: claims_20240430.csv/);
    expect(page).not.toContain('SECRET');
  });
});

test('the report is of the release again once a stopped run is cured by going back to its files', async () => {
  const march = (paid: string) => ({
    'claims_20240331.csv': [CLAIMS_HEADER, `F,CLM-big,original,,MEM-1,2024-03-01,,${paid},,,,`],
  });
  const reported = () => printed((call) => report(call, 'acme', { to: join(tempFolder(), 'report.html') }));
  await expect(run(march('2000000.00'))).rejects.toThrow('Nothing was published');
  expect((await reported()).text).toContain('Stopped');
  expect(await run(march('20.00'))).toMatchObject({ polish: { release: 2, published: false } });
  expect(await reported()).toMatchObject({ value: { stoppedBy: [] }, text: expect.stringContaining('Release 2 is') });
});
