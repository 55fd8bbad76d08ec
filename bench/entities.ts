// Change events per second, through the built command: node scripts/build.mjs && npx jiti bench/entities.ts [events…]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MAIN, measure } from './processes';

const SMALL_BATCH = 1000;
const given = process.argv.slice(2).map(Number);
const sizes = given.length > 0 ? given : [100_000, 1_000_000];
const folder = mkdtempSync(join(tmpdir(), 'burnish-bench-'));

const burnish = (home: string, ...words: string[]) => measure([MAIN, ...words, '--home', join(folder, home), '--json']);

async function apply(label: string, home: string, file: string, events: number, ...flags: string[]): Promise<void> {
  const { seconds, stdout, peakBytes } = await burnish(home, 'cdc', 'member', '--from', file, ...flags);
  const { applied, entities } = JSON.parse(stdout);
  if (applied !== events) throw new Error(`${label}: ${applied} of ${events} events were applied.`);
  const whole = (count: number) => Math.round(count).toLocaleString('en-US');
  const figures = [whole(events), whole(entities), seconds.toFixed(1), whole(events / seconds), whole(peakBytes / 1e6)];
  console.log(`| ${[label, ...figures].join(' | ')} |`);
}

async function main(): Promise<void> {
  console.log('| Run | Events | Entities after | Seconds | Events a second | Peak MB |');
  console.log('| --- | --: | --: | --: | --: | --: |');
  // Bare rows have no position, so each one applies whatever the table holds.
  const [file, small] = [join(folder, 'events.jsonl'), join(folder, 'small.jsonl')];
  const row = (n: number) => ({
    member_id: `P${String(n + 1).padStart(8, '0')}`,
    first_name: 'A',
    last_name: 'B',
    birth_date: n,
  });
  writeFileSync(small, Array.from({ length: SMALL_BATCH }, (_, n) => `${JSON.stringify(row(n))}\n`).join(''));
  for (const events of sizes) {
    await burnish('generator', 'generate', 'cdc', '--to', file, '--events', String(events));
    await apply('Debezium file, with Temporal', `temporal-${events}`, file, events);
    await apply('Debezium file, `--direct`', `direct-${events}`, file, events, '--direct');
    await apply('A small file onto that table, `--direct`', `direct-${events}`, small, SMALL_BATCH, '--direct');
  }
}

void main().finally(() => rmSync(folder, { recursive: true, force: true }));
