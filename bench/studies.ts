// Builds a generated study's documents into a folder: node scripts/build.mjs && npx jiti bench/studies.ts [participants]
import { execFileSync } from 'node:child_process';
import { createReadStream, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';

const participants = Number(process.argv[2] ?? 100_000);
const main = resolve(__dirname, '../dist/client/main.js');
const folder = mkdtempSync(join(tmpdir(), 'burnish-bench-'));
const PEAK = "process.on('exit', () => require('fs').writeFileSync('peak', `${process.resourceUsage().maxRSS}`))";

function burnish(...words: string[]): void {
  const flags = ['--require', join(folder, 'peak.cjs'), main, ...words, '--home', 'home'];
  execFileSync(process.execPath, flags, { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Counted here, so that a bucket that was lost or written twice would show. */
async function distinctDocuments(path: string): Promise<number> {
  const ids = new Set<string>();
  for await (const line of createInterface({ input: createReadStream(path) })) {
    const id = line.slice(0, line.indexOf(','));
    if (ids.has(id)) throw new Error(`${path} holds a document twice.`);
    ids.add(id);
  }
  return ids.size;
}

async function measure(): Promise<void> {
  writeFileSync(join(folder, 'peak.cjs'), PEAK);
  burnish('generate', 'study', '--to', 'study', '--participants', `${participants}`);
  const started = performance.now();
  burnish('pipeline', 'run', 'studies', '--from', 'study', '--to', 'out', '--ontology', 'study/ontology.obo');
  const seconds = (performance.now() - started) / 1000;
  const peak = (Number(readFileSync(join(folder, 'peak'), 'utf8')) * 1024) / 1e6;

  const paths = ['participant_centric', 'file_centric'].map((kind) => join(folder, 'out', `${kind}.jsonl`));
  const [people, files] = await Promise.all(paths.map(distinctDocuments));
  const expectedFiles = readFileSync(join(folder, 'study/genomic_file.tsv'), 'latin1').split('\n').length - 1;
  if (people !== participants || files !== expectedFiles) throw new Error('Documents are missing.');
  const megabytes = paths.reduce((sum, path) => sum + statSync(path).size / 1e6, 0);
  console.log('| Participants | Files | JSON written | Time | Peak memory of the command and its worker |');
  console.log('| ---: | ---: | ---: | ---: | ---: |');
  console.log(
    `| ${people} | ${files} | ${megabytes.toFixed(0)} MB | ${seconds.toFixed(1)} s | ${peak.toFixed(0)} MB |`,
  );
}

void measure().finally(() => rmSync(folder, { recursive: true, force: true }));
