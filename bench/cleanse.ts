// Times a cleanse job and what follows it, through the command line. Usage: npx jiti bench/cleanse.ts [rows]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeTextFiles } from '../adapters/files/write-text-files';
import { Random } from '../domain/random';
import { MAIN, measure } from './processes';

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
  const [raw, clean, home] = ['raw', 'clean', 'home'].map((name) => join(folder, name));
  const time = async (step: string, ...words: string[]): Promise<void> => {
    const { seconds, peakBytes } = await measure([MAIN, ...words, '--home', home]);
    console.log(
      `| ${step} | ${ROWS.toLocaleString('en-US')} | ${seconds.toFixed(1)} | ${Math.round(peakBytes / 1e6)} |`,
    );
  };
  try {
    await writeTextFiles(raw, calls());
    console.log('| Step | Rows | Seconds | Peak MB |\n| --- | --: | --: | --: |');
    const batch = ['--customer', 'acme', '--batch', 'b1', '--from', raw, '--to', clean];
    await time('`cleanse call-center`', 'cleanse', 'call-center', ...batch);
    await time('`load-activities`', 'load-activities', '--from', clean);
    await time('`load-check`', 'load-check');
    for (const view of ['activity', 'contactable_person'])
      await time(`count \`${view}\``, 'query-activities', `SELECT count(*) FROM ${view}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void main();
