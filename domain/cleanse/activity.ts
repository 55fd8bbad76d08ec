// The activity model: the one shape in which every source ends.
import type { Operand } from '../sql/expr';
import type { RowOf } from '../sql/row';

/** What a source says about an activity. A column with one of these names fills that field. */
export const ACTIVITY_FIELDS = {
  activity_date: 'date',
  /** `add`, `change` or `delete`, for a source that revises its earlier records. */
  operation: 'text',
  /** The customer's own id of the person, such as a medical record number. */
  person_id: 'text',
  ssn: 'text',
  npi: 'text',
  first_name: 'text',
  middle_name: 'text',
  last_name: 'text',
  name_suffix: 'text',
  birth_date: 'date',
  death_date: 'date',
  sex: 'text',
  address_line_1: 'text',
  address_line_2: 'text',
  city: 'text',
  state: 'text',
  zip: 'text',
  email: 'text',
  phone: 'text',
  do_not_solicit: 'boolean',
  amount: 'money',
} as const;

export const ACTIVITY = {
  activity_id: 'text',
  activity_type: 'text',
  customer: 'text',
  source: 'text',
  format: 'text',
  batch: 'text',
  batch_date: 'date',
  ...ACTIVITY_FIELDS,
  /** The source's other columns, as a JSON object. */
  attributes: 'text',
  source_file: 'text',
  record_number: 'integer',
} as const;

export type Activity = RowOf<typeof ACTIVITY>;
export type ActivityFields = {
  readonly [Name in keyof typeof ACTIVITY_FIELDS]?: Operand<(typeof ACTIVITY_FIELDS)[Name]>;
};
