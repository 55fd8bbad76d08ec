// Times `burnish run applecare` as a whole process. Usage: npm run bench [-- 1000000 10000000]
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeTextFiles } from '../dist/adapters/files/write-text-files';
import { generateAppleCare } from '../dist/partners/applecare/generator';
import type { Release } from '../domain/claims/release';
import { GOLD_DIGEST } from './gold-digest';
import { MAIN, measure } from './processes';

const MEMORY = '2GB';
const ADDED_SHARE = 0.05;

const seconds = (value: number): string => `${value.toFixed(value < 1 ? 2 : 1)} s`;
const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(2)} GB`;
const times = (ratio: number): string => `${ratio.toFixed(2)}×`;
const filesIn = (folder: string): string[] => readdirSync(folder).map((name) => join(folder, name));

async function medianOfThree(run: (turn: number) => Promise<{ seconds: number }>): Promise<number> {
  const runs = [await run(0), await run(1), await run(2)];
  return runs.map((each) => each.seconds).sort((one, other) => one - other)[1];
}

/** Steps run side by side, so each stage is the time from the end of the one before to its own end. */
function stages(home: string, startedAt: number, total: number): Record<string, string> {
  const [manifest] = filesIn(join(home, 'projects/applecare/gold_claims/applecare/releases')).filter((path) =>
    path.endsWith('.json'),
  );
  const { steps }: Release = JSON.parse(readFileSync(manifest, 'utf8'));
  const polishStart = Math.min(...steps.map((step) => step.startedAt));
  const [persist] = steps.slice(-1);
  return {
    '– start-up and load to silver': seconds((polishStart - startedAt) / 1000),
    '– indices and transformers': seconds((persist.startedAt - polishStart) / 1000),
    '– reconciliation, checks and publishing': seconds((persist.finishedAt - persist.startedAt) / 1000),
    '– shut-down': seconds(total - (persist.finishedAt - startedAt) / 1000),
  };
}

async function benchmark(lines: number, folder: string): Promise<Record<string, string>> {
  const [from, later, floorFolder, home, rebuilt] = ['drop', 'later', 'floor', 'home', 'rebuilt'].map((name) =>
    join(folder, name),
  );
  const names = await writeTextFiles(from, generateAppleCare({ lines, seed: 1, extraLines: lines * ADDED_SHARE }));
  const second = names.filter((name) => name.includes('_202402'));
  [later, floorFolder].forEach((path) => mkdirSync(path));
  second.forEach((name) => renameSync(join(from, name), join(later, name)));
  const bytes = filesIn(from).reduce((sum, path) => sum + statSync(path).size, 0);
  const run = (where: string): ReturnType<typeof measure> =>
    measure([MAIN, 'run', 'applecare', '--from', from, '--home', where, '--memory', MEMORY]);
  const digest = async (where: string): Promise<string> =>
    (await measure([MAIN, 'query', 'applecare', GOLD_DIGEST, '--home', where])).stdout;

  const copyAsText = async (): Promise<number> =>
    (await measure([join(__dirname, 'baselines/floor.mjs'), from, floorFolder, MEMORY])).seconds;
  const byHand = await measure([join(__dirname, 'baselines/csv-parse.mjs'), from]);
  // A shared machine's speed drifts, so the floor is the mean of a run just before and one just after.
  const floorBefore = await copyAsText();
  const startedAt = Date.now();
  const full = await run(home);
  const byStage = stages(home, startedAt, full.seconds);
  const floor = (floorBefore + (await copyAsText())) / 2;
  const rerun = await medianOfThree(() => run(home));
  second.forEach((name) => renameSync(join(later, name), join(from, name)));
  const added = await run(home);
  await run(rebuilt);
  if ((await digest(home)) !== (await digest(rebuilt)))
    throw new Error('A rebuild gave another gold than the added delivery.');

  return {
    'Size of the files': gigabytes(bytes),
    'Files to published gold': seconds(full.seconds),
    ...byStage,
    'Peak memory of all processes': gigabytes(full.peakBytes),
    'The floor, and gold against it': `${seconds(floor)}, ${times(full.seconds / floor)}`,
    'csv-parse with zod, and gold against it': `${seconds(byHand.seconds)}, ${times(full.seconds / byHand.seconds)}`,
    'A delivery that adds 5%, and against the full run': `${seconds(added.seconds)}, ${times(added.seconds / full.seconds)}`,
    'A rerun with nothing new': seconds(rerun),
  };
}

async function main(): Promise<void> {
  const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1_000_000, 10_000_000];
  const folder = mkdtempSync(join(tmpdir(), 'burnish-bench-'));
  try {
    // The first demo fetches Temporal if it has to, and is not counted.
    await measure([MAIN, 'demo', '--home', join(folder, 'warm-up')]);
    const demo = await medianOfThree((turn) => measure([MAIN, 'demo', '--home', join(folder, `demo-${turn}`)]));
    const help = await medianOfThree(() => measure([MAIN, '--help']));
    const results: Record<string, string>[] = [];
    for (const lines of sizes) {
      console.error(`Measuring ${lines} lines`);
      results.push(await benchmark(lines, join(folder, String(lines))));
      rmSync(join(folder, String(lines)), { recursive: true });
    }
    const row = (cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
    row(['Claim lines', ...sizes.map((lines) => lines.toLocaleString('en-US'))]);
    row(['---', ...sizes.map(() => '---:')]);
    for (const name of Object.keys(results[0])) row([name, ...results.map((result) => result[name])]);
    console.log(
      `\nThe demo: ${seconds(demo)}. --help: ${seconds(help)}. ${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}.`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void main();
