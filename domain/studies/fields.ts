// The columns that each kind of object in a document takes from its table. The search mapping is made of the same lists.
const BASE = ['kf_id', 'uuid', 'created_at', 'modified_at'] as const;

export const FIELDS = {
  study: [...BASE, 'name', 'version', 'external_id', 'attribution', 'data_access_authority'],
  participant: [...BASE, 'external_id', 'is_proband', 'consent_type'],
  member: [...BASE, 'is_proband'],
  demographic: ['race', 'ethnicity', 'gender'],
  diagnosis: [...BASE, 'diagnosis', 'diagnosis_category', 'tumor_location', 'age_at_event_days', 'external_id'],
  sample: [
    'kf_id',
    'uuid',
    'tissue_type',
    'composition',
    'anatomical_site',
    'age_at_event_days',
    'tumor_descriptor',
    'external_id',
  ],
  aliquot: [
    ...BASE,
    'shipment_origin',
    'shipment_destination',
    'shipment_date',
    'analyte_type',
    'concentration',
    'volume',
  ],
  experiment: [
    ...BASE,
    'experiment_date',
    'experiment_strategy',
    'center',
    'library_name',
    'library_strand',
    'is_paired_end',
    'platform',
    'instrument_model',
    'max_insert_size',
    'mean_insert_size',
    'mean_depth',
    'total_reads',
    'mean_read_length',
    'external_id',
  ],
  file: [...BASE, 'file_name', 'data_type', 'file_format', 'file_size', 'file_url', 'md5sum', 'controlled_access'],
} as const;

export const DOCUMENT_KINDS = ['participant_centric', 'file_centric'] as const;
export type DocumentKind = (typeof DOCUMENT_KINDS)[number];
