// Change events per second, through the built command: node scripts/build.mjs && npx jiti bench/entities.ts [events…]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MAIN = join(__dirname, '../dist/client/main.js');
const SMALL_BATCH = 1000;
const given = process.argv.slice(2).map(Number);
const sizes = given.length > 0 ? given : [100_000, 1_000_000];
const folder = mkdtempSync(join(tmpdir(), 'burnish-bench-'));
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('TEMPORAL_')));

function burnish(home: string, ...words: string[]) {
  const start = performance.now();
  const output = execFileSync(process.execPath, [MAIN, ...words, '--home', join(folder, home), '--json'], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  return { seconds: (performance.now() - start) / 1000, result: JSON.parse(output) };
}

function generate(name: string, events: number, ...flags: string[]): string {
  burnish('generator', 'generate', 'cdc', '--to', name, '--events', String(events), ...flags);
  return name;
}

function measure(label: string, home: string, file: string, events: number, ...flags: string[]): void {
  const { seconds, result } = burnish(home, 'cdc', 'member', '--from', file, ...flags);
  if (result.applied !== events) throw new Error(`${label}: ${result.applied} of ${events} events were applied.`);
  const [read, entities, rate] = [events, result.entities, events / seconds].map((n) =>
    Math.round(n).toLocaleString('en-US'),
  );
  console.log(`| ${label} | ${read} | ${entities} | ${seconds.toFixed(1)} | ${rate} |`);
}

try {
  console.log('| Run | Events | Entities after | Seconds | Events a second |\n| --- | --: | --: | --: | --: |');
  // Bare rows have no position, so each one applies whatever the table holds.
  const small = join(folder, 'small.jsonl');
  const row = (n: number) => ({
    member_id: `P${String(n + 1).padStart(8, '0')}`,
    first_name: 'A',
    last_name: 'B',
    birth_date: n,
  });
  writeFileSync(small, Array.from({ length: SMALL_BATCH }, (_, n) => `${JSON.stringify(row(n))}\n`).join(''));
  for (const events of sizes) {
    const file = generate('events.jsonl', events);
    measure('Debezium file, with Temporal', `temporal-${events}`, file, events);
    measure('Debezium file, `--direct`', `direct-${events}`, file, events, '--direct');
    measure('A small file onto that table, `--direct`', `direct-${events}`, small, SMALL_BATCH, '--direct');
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
