// Homes as earlier releases stored them, which every later one must open. scripts/store-home.ts makes them.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { burnishJson } from '../support/command';
import { ROOT, tempFolder, writeFiles } from '../support/folders';

const HOMES = join(ROOT, 'test/fixtures/homes');

describe.each(readdirSync(HOMES))('the home in %s', (archive) => {
  const cwd = join(tempFolder(), 'moved elsewhere');
  const ask = (...words: string[]) => burnishJson(words, { cwd });
  const told = (line: string) => ask(...line.split(' '));
  let answers: { words: string[]; answer: object }[];
  const digestOfGold = (...flags: string[]) => ask(...answers[0].words, ...flags);

  beforeAll(() => {
    mkdirSync(cwd);
    execFileSync('tar', ['-xzf', join(HOMES, archive)], { cwd });
    answers = JSON.parse(readFileSync(join(cwd, 'answers.json'), 'utf8'));
  });

  test('holds no path of the machine that made it', () => {
    const unpacked = execFileSync('tar', ['-xzOf', join(HOMES, archive)], { encoding: 'latin1', maxBuffer: 2 ** 26 });
    expect(unpacked.match(/(?<![\w.])\/(tmp|home|root|var|work|Users)\/\w[\w/-]*/g)).toBeNull();
  });

  test('holds a release that amends the one before', () => {
    const tables = join(cwd, 'home/projects/applecare/gold_claims/applecare/tables');
    expect(readdirSync(tables).some((name) => readFileSync(join(tables, name), 'utf8').includes('"except"'))).toBe(
      true,
    );
  });

  test('answers queries, a trace and status as it did then', async () => {
    for (const { words, answer } of answers) expect(await ask(...words)).toMatchObject(answer);
  });

  test('gives the report of a release, and of a run that was stopped', async () => {
    expect(await told('report applecare')).toMatchObject({ release: 2, shard: '2024-03-31', stoppedBy: [] });
    expect(await told('report acme')).toMatchObject({ release: 1, stoppedBy: ['Huge claims: 1 (huge)'] });
    expect(readFileSync(join(cwd, 'acme-report.html'), 'utf8')).toContain('Refused from the delivery of 2024-03-31');
  });

  test('rolls back, and takes a late delivery without the earlier files to the gold of a new home', async () => {
    expect(await told('rollback applecare')).toMatchObject({ release: 3, restores: 1, shard: '2024-02-29' });
    expect(await told('run applecare --from next --direct')).toMatchObject({ polish: { release: 4 } });
    expect(await told('prune --keep 1')).toMatchObject({
      partners: expect.arrayContaining([expect.objectContaining({ partner: 'applecare', releases: 3 })]),
      pipelines: [{ pipeline: 'studies', busySince: null }],
    });

    await told('members import index.csv --home new');
    await told('run applecare --from deliveries --direct --home new');
    expect(await digestOfGold()).toEqual(await digestOfGold('--home', 'new'));
  });

  test("goes on with the user's own partner, whose configuration is as old as the home", async () => {
    writeFiles({ 'acme/claims_20240229.csv': ['ID,MEMBER,PAID', 'C,M1,50.00'] }, cwd);
    const { polish } = await told('run acme --from acme --direct');
    expect(polish).toMatchObject({ release: 2, rejected: 1, paid: { professional: '62.50' } });
  });

  test('knows which change events it has applied', async () => {
    expect(await told('cdc member --from all-events.jsonl --direct')).toMatchObject({
      read: 40,
      applied: 10,
      stale: 30,
    });
  });
});
