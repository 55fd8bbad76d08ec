import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { type Ontology, readOntology } from '../../../activities/studies/ontology';
import type { PipelineContext } from '../../../domain/pipeline/context';
import { sequence } from '../../../domain/pipeline/flow';
import { defineProcessor } from '../../../domain/pipeline/processor';
import { describePublicData, writeFiles } from '../../support/folders';
import { openHome } from '../../support/work';

async function ancestorsIn(path: string) {
  const found: Record<string, string[]> = {};
  const collect = defineProcessor({
    name: 'collect',
    source: ({ input }: PipelineContext<Ontology>) => input.ancestors,
    transform: (steps) => steps,
    sink: (pairs, { stream }) =>
      stream(pairs, async (rows) => rows.forEach(({ term, ancestor }) => (found[term!] ??= []).push(ancestor!))),
    output: () => ({}),
  });
  const { runJob } = await openHome({
    pipelines: [{ name: 'terms', flow: () => sequence(readOntology(path), collect) }],
  });
  await runJob('pipeline', { pipeline: 'terms' });
  Object.values(found).forEach((ancestors) => ancestors.sort());
  return found;
}

const fileOf = (content: string | Buffer) => join(writeFiles({ terms: content }), 'terms');

const OBO = `format-version: 1.2
! a comment

[Term]
id: T:1

[Term]
id: T:2
def: "is_a: T:9" []
is_a: T:1 ! the root

[Term]
id: T:3
alt_id: T:30
is_a: T:2 {source="x"} ! two
is_a: T:4

[Term]
id: T:4
is_a: T:1

[Term]
id: T:30
is_obsolete: true

[Typedef]
id: part_of
is_a: overlaps
`;

test.each([
  ['plain', OBO],
  ['gzipped', gzipSync(OBO)],
  ['saved on Windows', `\ufeff${OBO.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\ufeff${OBO}`, 'utf16le')],
])('OBO, %s, gives every ancestor along all parents', async (_form, content) => {
  const all = ['T:1', 'T:2', 'T:4'];
  expect(await ancestorsIn(fileOf(content))).toEqual({ 'T:2': ['T:1'], 'T:3': all, 'T:30': all, 'T:4': ['T:1'] });
});

test.each([
  ['{"id":"a","parents":["b"]}\n{"id":"b","parents":["A (a)"]}', 'the term a is its own ancestor'],
  ['{"id":"a","parents":[]}\n\n{"id":', 'terms, line 3: not a JSON object'],
  ['{"id":"a"}', 'line 1: a term needs'],
  ['Not found', 'holds no terms'],
  [gzipSync(OBO).subarray(0, 60), 'terms: '],
])('a bad file is refused (%#)', async (content, message) => {
  await expect(ancestorsIn(fileOf(content))).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});

describePublicData('study', 'the Human Phenotype Ontology', (folder) => {
  test.each([
    ['hpo_terms.json.gz', 16_235],
    ['hpo_terms.slice.ndjson', 88],
  ])("our ancestors equal %s's own for all %i terms", async (name, count) => {
    const bytes = readFileSync(join(folder, name));
    const lines = (name.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().trim().split('\n');
    const expected = lines
      .map((line) => JSON.parse(line))
      .map(({ id, ancestors }) => [id, [...new Set(ancestors.map((term: { id: string }) => term.id))].sort()]);
    expect(expected).toHaveLength(count);
    expect(await ancestorsIn(join(folder, name))).toEqual(Object.fromEntries(expected));
  });
});
