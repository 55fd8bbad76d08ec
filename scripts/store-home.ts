// Makes test/fixtures/homes/<version>.tar.gz: a small home as this version stores it, a user's configuration, the next
// files to come, and what some commands answered. Run it once for a release that changes a stored format:
//   npm run build && npx jiti scripts/store-home.ts
import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { builtFile, productVersion } from '../adapters/build-info';
import { GOLD } from '../domain/claims/gold';
import { generateAppleCare } from '../partners/applecare/generator';

const target = join(__dirname, `../test/fixtures/homes/${productVersion()}.tar.gz`);
if (existsSync(target)) throw new Error(`${target} is there already. Users may have such a home, so it must stay.`);

const CONFIG = `import { column, defineConfig, defineLayout, definePartner, mapTo } from 'burnish';

const claims = defineLayout({
  pattern: 'claims_{yyyyMMdd}.csv',
  columns: { ID: column.claimId(), MEMBER: column.memberId(), PAID: column.money() },
});

const acme = definePartner({
  name: 'acme',
  layouts: { claims },
  maxRejectShare: 0.5,
  checks: [
    { name: 'huge', about: 'Huge claims', blocks: true, failing: (gold) => gold.professional_claim.where((row) => row.paid_amount.gt(1000)) },
  ],
  transformers: (silver) => [
    mapTo('professional_claim', silver.claims, (row) => ({ claim_id: row.ID, member_id: row.MEMBER, paid_amount: row.PAID })),
  ],
});

export default defineConfig({ partners: [acme], home: 'home' });
`;

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'burnish-')));
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(BURNISH|TEMPORAL)_/.test(name)));

function burnish(words: string | readonly string[], exitCode = 0): unknown {
  const all = [builtFile('client/main.js'), ...(typeof words === 'string' ? words.split(' ') : words), '--json'];
  const { status, stdout, stderr } = spawnSync(process.execPath, all, { cwd: folder, env, encoding: 'utf8' });
  if (status !== exitCode) throw new Error(`burnish ${String(words)} exited with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

function write(path: string, text: string, flag = 'w'): void {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text, { flag });
}

function takeDelivery(date: string): void {
  mkdirSync(join(folder, 'drop'), { recursive: true });
  for (const name of readdirSync(join(folder, 'next')).filter((each) => each.includes(date)))
    renameSync(join(folder, 'next', name), join(folder, 'drop', name));
}

function storeClaims(): void {
  // February is polished in full and the small March amends it. January is left to come late.
  for (const [name, text] of generateAppleCare({ lines: 400, seed: 1, deliveries: 2, extraLines: 20 }))
    write(`next/${name}`, text, 'a');
  cpSync(join(folder, 'next'), join(folder, 'deliveries'), { recursive: true });
  takeDelivery('20240229');
  const [, member = ''] = readFileSync(join(folder, 'drop/members_20240229.txt'), 'utf8').split('\n');
  write('index.csv', `partner,partner_member_id,patient_id\napplecare,${member.split('|')[0]},patient-1\n`);
  burnish('members import index.csv');
  burnish('run applecare --from drop --direct');
  takeDelivery('20240331');
  burnish('run applecare --from drop --direct');

  // A release with a reject, then a release that a check stops, then a file that is refused.
  const deliveries = { 20240131: 'A,M1,12.50\nB,M1,much', 20240229: 'C,M1,5000.00', 20240331: 'D,M1,much' };
  Object.entries(deliveries).forEach(([date, records], index) => {
    write(`acme/claims_${date}.csv`, `ID,MEMBER,PAID\n${records}\n`);
    burnish('run acme --from acme --direct', index === 0 ? 0 : 1);
  });
}

function storeOtherJobs(): void {
  burnish('generate sample call-center --to raw');
  burnish('cleanse call-center --customer acme --batch 2024-01 --from raw --to clean --direct');
  burnish('load-activities --from clean --direct');

  burnish('generate cdc --to all-events.jsonl --events 40');
  const events = readFileSync(join(folder, 'all-events.jsonl'), 'utf8').split('\n');
  write('events.jsonl', `${events.slice(0, 30).join('\n')}\nnot an event\n`);
  burnish('cdc member --from events.jsonl --direct');

  burnish('generate study --to study --participants 3');
  burnish('pipeline run studies --from study --to documents --ontology study/ontology.obo --direct');
}

/** Each column by name, so that a later release may add others. */
function digestOfGold(): string {
  const tables = Object.entries(GOLD).map(([table, columns]) => {
    const row = `to_json([${Object.keys(columns)
      .map((name) => `"${name}"::VARCHAR`)
      .join(', ')}])::VARCHAR`;
    return `SELECT '${table}' AS name, count(*) AS n, md5(string_agg(${row}, '' ORDER BY ${row})) AS digest FROM ${table}`;
  });
  return `${tables.join(' UNION ALL ')} ORDER BY name`;
}

/** Records name the places that files came from, and those must not be this machine's. */
function forgetFolder(): void {
  for (const name of readdirSync(join(folder, 'home'), { recursive: true, encoding: 'utf8' })) {
    const path = join('home', name);
    if (name.endsWith('.json')) write(path, readFileSync(join(folder, path), 'utf8').replaceAll(folder, '/data'));
  }
}

function pack(names: readonly string[]): void {
  mkdirSync(dirname(target), { recursive: true });
  execFileSync('tar', ['-czf', target, '--owner=0', '--group=0', '--numeric-owner', ...names], { cwd: folder });
}

const answered = (...words: string[]): object => ({ words, answer: burnish(words) });

try {
  write('burnish.config.ts', CONFIG);
  storeClaims();
  storeOtherJobs();
  forgetFolder();
  const CORRECTED = "SELECT min(partner_claim_id) AS id FROM claim_version WHERE kind <> 'original'";
  const [corrected] = burnish(['query', 'applecare', CORRECTED]) as [{ id: string }];
  const answers = [
    answered('query', 'applecare', digestOfGold()),
    answered('query', 'applecare', 'SELECT identifier, patient, PAID FROM silver.professional ORDER BY 1 LIMIT 5'),
    answered('trace', 'applecare', corrected.id),
    answered('status'),
    answered('rejects', 'acme'),
    answered('query-activities', 'SELECT * FROM activity ORDER BY activity_id'),
    answered('entities', 'member'),
  ];
  write('answers.json', `${JSON.stringify(answers, null, 1)}\n`);
  pack(['home', 'burnish.config.ts', 'answers.json', 'deliveries', 'next', 'index.csv', 'all-events.jsonl']);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
