// Disturbs runs at random moments, and checks that nothing is lost. Usage: npm run chaos [-- TRIALS [FIRST_SEED]]
import { strict as assert } from 'node:assert';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeTextFiles } from '../dist/adapters/files/write-text-files';
import { generateAppleCare } from '../dist/partners/applecare/generator';
import { Random } from '../domain/random';
import { FAULTS } from './faults';
import { GOLD_DIGEST } from './gold-digest';
import { MAIN, processesIn, type Started, startNode, succeeded } from './processes';

const HANG_MS = 120_000;
const LINES = 10_000;
/** A small second delivery amends the first release, and a large one builds afresh. */
const ADDED_LINES = [LINES / 10, LINES];

const burnish = (home: string, words: string[], env?: Record<string, string>): Started =>
  startNode([MAIN, ...words, '--home', home], env);
const runIn = (home: string, from: string, env?: Record<string, string>): Started =>
  burnish(home, ['run', 'applecare', '--from', from], env);
const goldOf = async (home: string): Promise<string> =>
  (await succeeded(burnish(home, ['query', 'applecare', GOLD_DIGEST]))).stdout;

interface Reference {
  /** A home with January's release, and a drop that also holds February. */
  readonly home: string;
  readonly from: string;
  readonly before: string;
  readonly after: string;
  readonly seconds: number;
}

async function prepare(folder: string, extraLines: number): Promise<Reference> {
  const [home, undisturbed, from, january] = ['home', 'undisturbed', 'drop', 'january'].map((name) =>
    join(folder, name),
  );
  await writeTextFiles(from, generateAppleCare({ lines: LINES, seed: 1, extraLines }));
  cpSync(from, january, { recursive: true, filter: (path) => !path.includes('_202402') });
  await succeeded(runIn(home, january));
  cpSync(home, undisturbed, { recursive: true });
  const { seconds } = await succeeded(runIn(undisturbed, from));
  return { home, from, before: await goldOf(home), after: await goldOf(undisturbed), seconds };
}

/** Says what became of the run and which release a reader saw, and throws if a promise was broken. */
async function trial(seed: number, fault: string, folder: string, reference: Reference): Promise<string> {
  const [home, from] = [join(folder, 'home'), join(folder, 'drop')];
  mkdirSync(home, { recursive: true });
  const needsDisk = fault === 'a full disk';
  if (needsDisk && spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=512m', 'tmpfs', home]).status !== 0) {
    return 'skipped, since only root can mount a small disk';
  }
  const runs: Started[] = [];
  try {
    cpSync(reference.home, home, { recursive: true });
    cpSync(reference.from, from, { recursive: true });
    const random = new Random(seed);
    const moment = (): Promise<void> => sleep(random.next() * reference.seconds * 900);
    const run = (env?: Record<string, string>): Started => runs[runs.push(runIn(home, from, env)) - 1];
    const disturbed = FAULTS[fault]({ home, from, random, moment, run });
    await Promise.race([disturbed, sleep(HANG_MS, undefined, { ref: false }).then(() => assert.fail('the run hangs'))]);

    const seen = await goldOf(home);
    assert.ok([reference.before, reference.after].includes(seen), 'a reader sees neither release');
    await succeeded(runIn(home, from));
    assert.equal(await goldOf(home), reference.after, 'the rerun gives another gold');
    assert.deepEqual(processesIn(home), [], 'processes are left');
    assert.deepEqual(readdirSync(join(home, 'scratch')), [], 'scratch files are left');
    assert.deepEqual(
      readdirSync(home, { recursive: true }).filter((path) => String(path).endsWith('.tmp')),
      [],
      'temporary files are left',
    );
    const { code } = await runs[0].ended;
    return `the run ${code === 0 ? 'came through' : 'stopped'}, and a reader saw the ${seen === reference.before ? 'release before' : 'new release'}`;
  } finally {
    for (const { child } of runs) child.kill('SIGKILL');
    if (needsDisk) execFileSync('umount', ['--lazy', home]);
  }
}

async function main(): Promise<void> {
  const [trials = 56, firstSeed = 0] = process.argv.slice(2).map(Number);
  const folder = mkdtempSync(join(tmpdir(), 'burnish-chaos-'));
  const faults = Object.keys(FAULTS);
  const counts = { passed: 0, failed: 0, skipped: 0 };
  try {
    const references: Reference[] = [];
    for (let seed = firstSeed; seed < firstSeed + trials; seed++) {
      const fault = faults[seed % faults.length];
      const round = Math.floor(seed / faults.length) % ADDED_LINES.length;
      const reference = (references[round] ??= await prepare(join(folder, `reference-${round}`), ADDED_LINES[round]));
      const outcome = await trial(seed, fault, join(folder, `trial-${seed}`), reference).catch(
        (error: Error) => `FAILED: ${error.message}`,
      );
      counts[outcome.startsWith('FAILED') ? 'failed' : outcome.startsWith('skipped') ? 'skipped' : 'passed']++;
      console.log(`Seed ${seed}, ${fault}: ${outcome}`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  console.log(`chaos: ${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
  process.exit(counts.failed === 0 ? 0 : 1);
}

void main();
