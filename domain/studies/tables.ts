// The input tables: PostgreSQL COPY dumps without a header, read by position.
import { column } from '../layout/column';
import { type Columns, defineLayout, type Layout, type LoadedSchema } from '../layout/layout';
import type { Table } from '../pipeline/context';

const ABSENT = { nulls: ['null'] };
const text = column.text(ABSENT);
const required = column.text({ ...ABSENT, required: true });
const integer = column.integer(ABSENT);
const float = column.float(ABSENT);
const flag = column.boolean({ ...ABSENT, convert: (cell) => cell.eq('t').asText() });

const START = { uuid: required, created_at: required, modified_at: required };
const END = { kf_id: required };

// A reference to a parent is not required here: a row without one is reported with those whose parent is missing.
function dump<C extends Columns>(name: string, between: C): Layout<typeof START & C & typeof END> {
  const columns = { ...START, ...between, ...END };
  return defineLayout({ pattern: `${name}.tsv`, format: 'postgres-copy', keepRaw: true, columns });
}

export const STUDY_LAYOUTS = {
  study: dump('study', {
    data_access_authority: text,
    external_id: text,
    version: text,
    name: text,
    attribution: text,
    investigator_id: text,
  }),
  participant: dump('participant', {
    external_id: text,
    family_id: text,
    is_proband: flag,
    consent_type: text,
    study_id: text,
  }),
  demographic: dump('demographic', {
    external_id: text,
    race: text,
    ethnicity: text,
    gender: text,
    participant_id: text,
  }),
  diagnosis: dump('diagnosis', {
    external_id: text,
    diagnosis: text,
    diagnosis_category: text,
    tumor_location: text,
    age_at_event_days: integer,
    participant_id: text,
  }),
  phenotype: dump('phenotype', {
    phenotype: text,
    hpo_id: text,
    observed: text,
    age_at_event_days: integer,
    participant_id: text,
  }),
  family_relationship: dump('family_relationship', {
    participant_id: text,
    relative_id: text,
    participant_to_relative_relation: text,
    relative_to_participant_relation: text,
  }),
  sample: dump('sample', {
    external_id: text,
    tissue_type: text,
    composition: text,
    anatomical_site: text,
    age_at_event_days: integer,
    tumor_descriptor: text,
    participant_id: text,
  }),
  aliquot: dump('aliquot', {
    external_id: text,
    shipment_origin: text,
    shipment_destination: text,
    analyte_type: text,
    concentration: float,
    volume: float,
    shipment_date: text,
    sample_id: text,
  }),
  sequencing_experiment: dump('sequencing_experiment', {
    external_id: text,
    experiment_date: text,
    experiment_strategy: text,
    center: text,
    library_name: text,
    library_strand: text,
    is_paired_end: flag,
    platform: text,
    instrument_model: text,
    max_insert_size: integer,
    mean_insert_size: float,
    mean_depth: float,
    total_reads: integer,
    mean_read_length: integer,
    aliquot_id: text,
  }),
  genomic_file: dump('genomic_file', {
    file_name: text,
    data_type: text,
    file_format: text,
    file_size: integer,
    file_url: text,
    md5sum: column.text({ ...ABSENT, convert: (cell) => cell.replace('-', '') }),
    controlled_access: flag,
    sequencing_experiment_id: text,
  }),
};

export type StudyTableName = keyof typeof STUDY_LAYOUTS;
export type StudyTables = {
  readonly [Name in StudyTableName]: Table<LoadedSchema<(typeof STUDY_LAYOUTS)[Name]['columns']>>;
};

/** Any other table may be missing, and then counts as empty. */
export const REQUIRED_TABLES: readonly StudyTableName[] = ['study', 'participant'];
