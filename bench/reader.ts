// The reader against a bare DuckDB copy of the same file to Parquet. Usage: npx jiti bench/reader.ts [lines]
import { appendFile, mkdtemp, rm, stat } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { readFile } from '../adapters/files/reader';
import { Scratch } from '../adapters/storage/scratch';
import { Database } from '../adapters/warehouse/duckdb/database';
import { layouts } from '../partners/applecare/layouts';

const LINES = Number(process.argv[2] ?? 1_000_000);
const layout = layouts.professional;
const signal = new AbortController().signal;

/** Made-up cells of each column's kind, from the row's number `n`. */
function cellsOf(paid: string): string {
  const cells = Object.entries(layout.columns).map(([name, { kind }], index) => {
    const varied = `(hash(n // 3 + ${index}) % 100000)::INTEGER`;
    const byKind: Record<string, string> = {
      integer: '1 + n % 3',
      decimal: '1 + n % 2',
      money: `(${varied} / 100)::DECIMAL(18,2)`,
      date: `strftime(DATE '2023-01-01' + ${varied} % 365, '%m/%d/%Y')`,
      boolean: "if(n % 9 = 0, 'N', 'Y')",
      text: `'C' || ${varied} % 200`,
    };
    return `${name === 'PAID' ? paid : (byKind[kind] ?? `'K' || 1000000 + ${varied}`)} AS ${name}`;
  });
  return cells.join(', ');
}

async function seconds(work: () => Promise<unknown>): Promise<[wall: number, cpu: number]> {
  const [started, used] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(used);
  return [(performance.now() - started) / 1000, (user + system) / 1e6];
}

async function main(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'burnish-bench-'));
  const database = await Database.open({ spillFolder: join(folder, 'spill') });
  const scratch = await Scratch.open(folder);
  const path = join(folder, 'professional.txt');
  const amount = "(n % 900) || '.50'";
  const forms = [
    { name: 'clean', paid: amount },
    { name: 'every field quoted', paid: amount, options: ', FORCE_QUOTE *' },
    { name: 'one bad cell in 10,000 lines', paid: `if(n % 10000 = 0, 'x', ${amount})` },
    { name: 'one broken record', paid: amount, ending: 'too|few\n' },
  ];
  console.log(`${LINES.toLocaleString('en-US')} lines, ${cpus().length} cores of ${cpus()[0]?.model}\n`);
  console.log(
    '| file | MB | bare copy, s | reader, s | ratio | ratio of CPU time |\n| --- | --: | --: | --: | --: | --: |',
  );
  try {
    for (const { name, paid, options = '', ending = '' } of forms) {
      const rows = `SELECT ${cellsOf(paid)} FROM range(${LINES}) AS t(n)`;
      await database.copy(rows, path, signal, `FORMAT csv, DELIMITER '|'${options}`);
      const bare = await seconds(() =>
        database.copy(`FROM read_csv('${path}', all_varchar = true)`, join(folder, 'bare.parquet'), signal),
      );
      await appendFile(path, ending);
      const file = { path, name, layout, shard: '2024-01-31', scope: 'bench' } as const;
      const ours = await seconds(() => scratch.within((inner) => readFile(file, { database, scratch: inner, signal })));
      const figures = [bare[0], ours[0], ours[0] / bare[0], ours[1] / bare[1]].map((figure) => figure.toFixed(1));
      console.log(`| ${[name, Math.round((await stat(path)).size / 1e6), ...figures].join(' | ')} |`);
    }
  } finally {
    database.close();
    await rm(folder, { recursive: true, force: true });
  }
}

void main();
