// Times a cleanse job and what follows it, through the command line. Usage: npx jiti bench/cleanse.ts [rows]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { writeTextFiles } from '../adapters/files/write-text-files';
import { Random } from '../domain/random';

const ROWS = Number(process.argv[2] ?? 250_000);
const CALLS_PER_PERSON = 3;

function* calls(): Generator<[string, string]> {
  const random = new Random(1);
  let text =
    'call_id,call_date,person_id,first_name,last_name,birth_date,address_line_1,city,state,zip,email,phone,direction,duration_seconds,do_not_solicit\n';
  for (let call = 1; call <= ROWS; call++) {
    const id = random.between(1, Math.ceil(ROWS / CALLS_PER_PERSON));
    const person = new Random(id);
    const cells = [
      `C${call}`,
      random.chance(0.01) ? '02/30/2024' : `${random.between(1, 12)}/${random.between(1, 28)}/2024`,
      `P${id}`,
      person.oneOf(['Maeve', 'José', 'Dana', 'Omar', 'Ruth', 'Noah']),
      person.oneOf(["O'Brien", 'Núñez', 'Smith-Lee', 'Adler', 'Berg', 'Holt', 'Ito', 'Novak', 'Reyes']),
      `${person.between(1, 12)}/${person.between(1, 28)}/${person.between(1930, 2005)}`,
      `${id} Alder St,Boston,MA,0${person.between(2100, 2199)}`,
      random.chance(0.02) ? 'none given' : `person${id}@example.com`,
      `(${200 + (id % 800)}) 555-${String(Math.floor(id / 800)).padStart(4, '0')}`,
      `inbound,${random.between(5, 900)},${random.chance(0.01) ? 'Y' : 'N'}`,
    ];
    text += `${cells.join(',')}\n`;
    if (call % 10_000 === 0 || call === ROWS) {
      yield ['calls.csv', text];
      text = '';
    }
  }
}

async function main(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'burnish-bench-'));
  const time = (step: string, words: string[]): void => {
    const started = performance.now();
    const command = [resolve('dist/client/main.js'), ...words, '--home', join(folder, 'home')];
    execFileSync(process.execPath, command, { cwd: folder, stdio: 'pipe' });
    console.log(`| ${step} | ${ROWS.toLocaleString('en-US')} | ${((performance.now() - started) / 1000).toFixed(1)} |`);
  };
  try {
    await writeTextFiles(join(folder, 'raw'), calls());
    console.log('| Step | Rows | Seconds |\n| --- | --: | --: |');
    time(
      '`cleanse call-center --direct`',
      'cleanse call-center --customer acme --batch b1 --from raw --to clean --direct'.split(' '),
    );
    time('`load-activities --direct`', ['load-activities', '--from', 'clean', '--direct']);
    time('`load-check`', ['load-check']);
    time('count `activity`', ['query-activities', 'SELECT count(*) FROM activity']);
    time('count `contactable_person`', ['query-activities', 'SELECT count(*) FROM contactable_person']);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void main();
