import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Client } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { withholdPassword } from '../../activities/pipelines/passwords';
import { STUDY_LAYOUTS } from '../../domain/studies/tables';
import { burnish, burnishJson } from '../support/command';
import { tempFolder } from '../support/folders';
import { startOpenSearch } from '../support/servers/opensearch';
import { startPostgres } from '../support/servers/postgres';
import { buildStudy, writeStudy } from '../support/studies';
import { openHome } from '../support/work';

jest.setTimeout(400_000);

const PASSWORD = 'sesame/7@x';
const TYPES: Record<string, string> = { text: 'text', integer: 'bigint', float: 'float8', boolean: 'boolean' };

const dumps = tempFolder();
const ontology = join(dumps, 'ontology.obo');
const home = tempFolder();
let postgres: Awaited<ReturnType<typeof startPostgres>>;
let search: Awaited<ReturnType<typeof startOpenSearch>>;
let database: Client;
let first: Awaited<ReturnType<typeof burnish>>;

const urlWith = (password: string) => `postgres://postgres:${password}@127.0.0.1:${postgres.port}/postgres`;

async function release(options: Record<string, string>) {
  const given = { from: withholdPassword(urlWith(PASSWORD)), to: search.url, ontology, ...options };
  return (await openHome({}, home)).runJob('pipeline', { pipeline: 'studies', options: given });
}

async function found(index: string, query: object) {
  const { hits } = await search.request('POST', `/${index}/_search`, { query, size: 5000, _source: false });
  return hits.hits.map((hit: { _id: string }) => hit._id).sort();
}
async function selected(sql: string) {
  const ids = [...new Set((await database.query({ text: sql, rowMode: 'array' })).rows.flat())].sort();
  expect(ids.length).toBeGreaterThan(0);
  return ids;
}
const nested = (path: string, ...filter: object[]) => ({ nested: { path, query: { bool: { filter } } } });
const term = (field: string, value: string) => ({ term: { [field]: value } });
const live = async () => Object.keys(await search.request('GET', '/_alias/participant_centric,file_centric')).sort();

beforeAll(async () => {
  await Promise.all([
    startPostgres(PASSWORD).then((server) => (postgres = server)),
    startOpenSearch().then((server) => (search = server)),
    burnishJson(['generate', 'study', '--to', dumps, '--participants', '400']),
  ]);
  database = await postgres.connect();
  for (const [table, { columns }] of Object.entries(STUDY_LAYOUTS)) {
    const typed = Object.entries(columns).map(([name, { kind }]) => {
      return `${name} ${name.endsWith('_date') ? 'timestamptz' : name.endsWith('_at') ? 'timestamp' : TYPES[kind]}`;
    });
    // In another order and with one more, since a live table is read by name.
    await database.query(`CREATE TABLE ${table} (visible boolean, ${typed.reverse().join(', ')})`);
    const load = database.query(copyFrom(`COPY ${table} (${Object.keys(columns).join(', ')}) FROM STDIN`));
    await pipeline(createReadStream(join(dumps, `${table}.tsv`)), load);
  }
  const flags = ['--from', urlWith(PASSWORD), '--to', search.url, '--ontology', ontology, '--release', 'RE_1'];
  first = await burnish(['pipeline', 'run', 'studies', ...flags, '--json'], { home });
});

afterAll(async () => {
  await database?.end();
  await Promise.all([postgres?.stop(), search?.stop()]);
});

test('a study goes from PostgreSQL to OpenSearch', async () => {
  expect(first).toMatchObject({ code: 0, stderr: expect.not.stringContaining('Warning') });
  expect(JSON.parse(first.stdout)).toMatchObject({ output: { participant_centric: 400, reported: 0 }, warnings: [] });
  expect(await live()).toEqual(['file_centric_re_1', 'participant_centric_re_1']);
  expect(await found('file_centric', { match_all: {} })).toEqual(await selected('SELECT kf_id FROM genomic_file'));
});

test("the password is in no output and in no file of the home, which holds Temporal's history", () => {
  const files = readdirSync(home, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const stored = files.map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1')).join();
  expect(stored.includes(`postgres://postgres@127.0.0.1:${postgres.port}`)).toBe(true);
  expect((stored + first.stdout + first.stderr).includes('sesame')).toBe(false);
});

describe('nested queries find whom SQL finds', () => {
  test('two conditions on one diagnosis', async () => {
    const early = { range: { 'diagnoses.age_at_event_days': { lt: 2000 } } };
    expect(
      await found('participant_centric', nested('diagnoses', term('diagnoses.diagnosis', 'Neuroblastoma'), early)),
    ).toEqual(
      await selected(
        "SELECT participant_id FROM diagnosis WHERE diagnosis = 'Neuroblastoma' AND age_at_event_days < 2000",
      ),
    );
  });

  test('an aliquot within a sample, by a fraction and a date', async () => {
    const aliquot = nested(
      'samples.aliquots',
      { range: { 'samples.aliquots.concentration': { gt: 50.25 } } },
      { range: { 'samples.aliquots.shipment_date': { gte: '2017-11-20' } } },
    );
    expect(
      await found('participant_centric', nested('samples', term('samples.tissue_type', 'Tumor'), aliquot)),
    ).toEqual(
      await selected(`SELECT participant_id FROM sample s JOIN aliquot a ON a.sample_id = s.kf_id
        WHERE tissue_type = 'Tumor' AND concentration > 50.25 AND shipment_date >= '2017-11-20 00:00Z'`),
    );
  });

  test('the children of Asian mothers in trios', async () => {
    const path = 'family.family_compositions';
    const members = `${path}.family_members`;
    const mother = nested(members, term(`${members}.relationship`, 'Mother'), term(`${members}.race`, 'Asian'));
    expect(await found('participant_centric', nested(path, term(`${path}.composition`, 'trio'), mother))).toEqual(
      await selected(`SELECT r.participant_id FROM family_relationship r JOIN demographic d ON d.participant_id = r.relative_id
        WHERE relative_to_participant_relation = 'Mother' AND race = 'Asian'
        AND (SELECT count(*) FROM family_relationship o WHERE o.participant_id = r.participant_id) = 2`),
    );
  });

  test("files, by an ancestor of their participant's terms", async () => {
    const pairs = readFileSync(ontology, 'utf8')
      .split('[Term]')
      .flatMap((stanza) =>
        Array.from(stanza.matchAll(/is_a: (\S+)/g), ([, parent]) => `('${/id: (\S+)/.exec(stanza)![1]}', '${parent}')`),
      );
    const below = term('participants.phenotype.hpo.ancestral_hpo_ids', 'HP:9000004');
    expect(await found('file_centric', nested('participants', below))).toEqual(
      await selected(`WITH RECURSIVE is_a (id, parent) AS (VALUES ${pairs}),
        below AS (SELECT id FROM is_a WHERE parent = 'HP:9000004' UNION SELECT is_a.id FROM is_a JOIN below ON parent = below.id)
        SELECT f.kf_id FROM genomic_file f JOIN sequencing_experiment e ON e.kf_id = sequencing_experiment_id
        JOIN aliquot a ON a.kf_id = aliquot_id JOIN sample s ON s.kf_id = sample_id JOIN phenotype USING (participant_id)
        WHERE observed = 'positive' AND hpo_id IN (SELECT id FROM below)`),
    );
  });
});

test('a release can be published again, but its name cannot take other documents', async () => {
  await release({ release: 're_1' });
  await database.query('UPDATE study SET name = E\'Tab\\t"quote" \\\\ line\\né\'');
  await expect(release({ release: 're_1' })).rejects.toThrow('is in use and holds other documents');
});

test('a new release takes both aliases, and the old indices stay', async () => {
  await release({ release: 're_2' });
  expect(await live()).toEqual(['file_centric_re_2', 'participant_centric_re_2']);
  expect(await found('participant_centric', term('study.name', 'Tab\t"quote" \\ line\né'))).toHaveLength(400);
  expect(await found('participant_centric_re_1', { match_all: {} })).toHaveLength(400);
});

test('a refused document moves no alias and is not quoted, and the mended release may take its name', async () => {
  const study = (experiment_date: string) =>
    writeStudy({
      participant: [{}],
      sequencing_experiment: [{ kf_id: 'E', experiment_date }],
      genomic_file: [{ sequencing_experiment_id: 'E' }],
    });
  await expect(release({ from: study('Secret day'), release: 're_3' })).rejects.toThrow(
    /^publish: file_centric_re_3: document 1 was refused \(mapper_parsing_exception in the field sequencing_experiments.experiment_date\). The aliases were not moved.$/,
  );
  expect(await live()).toEqual(['file_centric_re_2', 'participant_centric_re_2']);
  await release({ from: study('2018-03-15 10:00:00.25+05:30'), release: 're_3' });
  expect(await live()).toEqual(['file_centric_re_3', 'participant_centric_re_3']);
});

test('a wrong password and a missing column are final, and named', async () => {
  const failure = (password: string) =>
    buildStudy(dumps, { from: withholdPassword(urlWith(password)), ontology }).catch(
      (error) => `${error.name} ${error.message}`,
    );
  const refused = await failure('wrong-sesame');
  expect(refused).toMatch(/^InputError .*authentication failed.*PGPASSWORD/);
  expect(refused).not.toContain('sesame');
  await database.query('ALTER TABLE sample DROP COLUMN composition');
  expect(await failure(PASSWORD)).toMatch(/^InputError .*sample\.composition does not exist/);
});
