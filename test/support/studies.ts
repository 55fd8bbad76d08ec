import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PipelineResult } from '../../domain/pipeline/pipeline';
import { STUDY_LAYOUTS, type StudyTableName } from '../../domain/studies/tables';
import { type Files, tempFolder, writeFiles } from './folders';
import { openHome } from './work';

/** Rows by their columns, or as lines of a dump. */
export type StudyRows = Partial<Record<StudyTableName, (Record<string, unknown> | string)[]>>;

export const TIMES = { created_at: '2018-03-15 10:00:00.5', modified_at: '2018-03-16 11:00:00' };
export const base = (kf_id: string) => ({ kf_id, uuid: `uuid-${kf_id}`, ...TIMES });

/** Made up: x is below a and b, which are below the root, and y is below a. */
const ONTOLOGY = Object.entries({ x: ['a', 'b'], y: ['a'], z: ['b'], a: ['root'], b: ['root'] }).map(([id, parents]) =>
  JSON.stringify({ id, parents }),
);

export const jsonLines = (path: string) =>
  readFileSync(path, 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** A folder of dumps. A row's id is its table's name and its number, unless it has one. */
export function writeStudy(rows: StudyRows) {
  const all: StudyRows = { study: [{ kf_id: 'SD', name: 'A study' }], ...rows };
  const files: Files = { 'ontology.jsonl': ONTOLOGY };
  for (const [table, { columns }] of Object.entries(STUDY_LAYOUTS)) {
    files[`${table}.tsv`] = (all[table as StudyTableName] ?? []).map((row, index) => {
      if (typeof row === 'string') return row;
      const cells: Record<string, unknown> = { study_id: 'SD', ...base(`${row.kf_id ?? table + index}`), ...row };
      return Object.keys(columns)
        .map((column) => cells[column] ?? '\\N')
        .join('\t');
    });
  }
  return writeFiles(files);
}

export async function buildStudy(from: string, options: Record<string, string> = {}) {
  const to = tempFolder();
  const { runJob } = await openHome();
  const input = { pipeline: 'studies', options: { from, to, ontology: join(from, 'ontology.jsonl'), ...options } };
  const { output, warnings } = (await runJob('pipeline', input)) as PipelineResult;
  const byId = (kind: string) =>
    Object.fromEntries(jsonLines(join(to, `${kind}.jsonl`)).map((document) => [document.kf_id, document]));
  const result = output as Record<string, string | number | null>;
  return { to, result, warnings, participants: byId('participant_centric'), files: byId('file_centric') };
}

/** The rows that lead from each participant to a file of each of their data types. */
export function filesOf(types: Record<string, string[]>): StudyRows {
  const people = Object.keys(types);
  return {
    sample: people.map((id) => ({ kf_id: `sa-${id}`, participant_id: id })),
    aliquot: people.map((id) => ({ kf_id: `al-${id}`, sample_id: `sa-${id}` })),
    sequencing_experiment: people.map((id) => ({ kf_id: `se-${id}`, aliquot_id: `al-${id}` })),
    genomic_file: people.flatMap((id) =>
      types[id].map((data_type) => ({ data_type, sequencing_experiment_id: `se-${id}` })),
    ),
  };
}
