// Times report, trace and export on one release, through the command line. Usage: npx jiti bench/reporting.ts [lines]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const LINES = Number(process.argv[2] ?? 500_000);
const COMMANDS = [
  'report applecare',
  'trace applecare C0000000088',
  'export applecare --format parquet',
  'export applecare --format csv',
  'export applecare --format tuva',
];

const folder = mkdtempSync(join(tmpdir(), 'burnish-bench-'));

function seconds(words: string): string {
  const started = performance.now();
  const command = [resolve('dist/client/main.js'), ...words.split(' '), '--home', join(folder, 'home')];
  execFileSync(process.execPath, command, { cwd: folder, stdio: 'pipe' });
  return ((performance.now() - started) / 1000).toFixed(1);
}

try {
  seconds(`generate applecare --to drop --lines ${LINES} --deliveries 3`);
  seconds('run applecare --from drop --direct');
  console.log('| Command | Claim lines | Seconds |\n| --- | --: | --: |');
  for (const words of COMMANDS) console.log(`| \`${words}\` | ${LINES.toLocaleString('en-US')} | ${seconds(words)} |`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
