// How a search engine indexes the documents.
import type { Column } from '../layout/column';
import type { Json } from '../objects';
import { type DocumentKind, FIELDS } from './fields';
import { STUDY_LAYOUTS } from './tables';

type Properties = Record<string, Json>;

// Lucene refuses a term of more than 32,766 bytes, and a character may take four.
const KEYWORD = { type: 'keyword', ignore_above: 8191 };
// PostgreSQL writes a space for the T, drops a fraction's last zeros and may give an offset as hours alone.
const POSTGRES_TIME = 'yyyy-MM-dd HH:mm:ss[.SSSSSS][.SSSSS][.SSSS][.SSS][.SS][.S][XXX][X]';
const DATE = { type: 'date', format: `strict_date_optional_time||${POSTGRES_TIME}` };

function typeOf(name: string, { kind }: Column): Json {
  if (/_(at|date)$/.test(name)) return DATE;
  if (kind === 'integer') return { type: 'long' };
  if (kind === 'float') return { type: 'double' };
  return kind === 'boolean' ? { type: 'boolean' } : KEYWORD;
}

function typed<Name extends string>(
  names: readonly Name[],
  { columns }: { columns: Record<NoInfer<Name>, Column> },
): Properties {
  return Object.fromEntries(names.map((name) => [name, typeOf(name, columns[name])]));
}

const keywords = (...names: string[]): Properties => Object.fromEntries(names.map((name) => [name, KEYWORD]));
const nested = (properties: Properties): Json => ({ type: 'nested', properties });

const HPO = {
  ...keywords('hpo_ids', 'negative_hpo_ids', 'ancestral_hpo_ids', 'shared_hpo_ids'),
  ...typed(['observed', 'phenotype', 'age_at_event_days', 'created_at', 'modified_at'], STUDY_LAYOUTS.phenotype),
};

const PERSON = {
  ...typed(FIELDS.demographic, STUDY_LAYOUTS.demographic),
  available_data_types: KEYWORD,
  study: { properties: typed(FIELDS.study, STUDY_LAYOUTS.study) },
  phenotype: { properties: { hpo: { properties: HPO } } },
};

const COMPOSITION = {
  ...keywords('composition', 'shared_hpo_ids', 'available_data_types'),
  family_members: nested({ ...typed(FIELDS.member, STUDY_LAYOUTS.participant), ...PERSON, relationship: KEYWORD }),
};

const PARTICIPANT = {
  ...typed(FIELDS.participant, STUDY_LAYOUTS.participant),
  ...PERSON,
  aliases: KEYWORD,
  diagnoses: nested(typed(FIELDS.diagnosis, STUDY_LAYOUTS.diagnosis)),
  family: { properties: { family_id: KEYWORD, family_compositions: nested(COMPOSITION) } },
  samples: nested({
    ...typed(FIELDS.sample, STUDY_LAYOUTS.sample),
    aliquots: nested(typed(FIELDS.aliquot, STUDY_LAYOUTS.aliquot)),
  }),
};

const FILE = {
  ...typed(FIELDS.file, STUDY_LAYOUTS.genomic_file),
  sequencing_experiments: nested(typed(FIELDS.experiment, STUDY_LAYOUTS.sequencing_experiment)),
  workflow: KEYWORD,
};

export const INDEX_PROPERTIES: Readonly<Record<DocumentKind, Properties>> = {
  participant_centric: { ...PARTICIPANT, files: nested(FILE) },
  file_centric: { ...FILE, participants: nested(PARTICIPANT) },
};

export const INDEX_SETTINGS = { 'index.mapping.nested_fields.limit': 100, 'index.max_result_window': 100_000_000 };
