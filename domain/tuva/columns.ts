// The input layer of the Tuva Project, version 0.18.0: each table's columns, in its order.
import type { Kind, Schema } from '../sql/kinds';

export const CODE_SLOTS = Array.from({ length: 25 }, (_, index) => index + 1);

const of = (kind: Kind, names: string): Schema => Object.fromEntries(names.split(/\s+/).map((name) => [name, kind]));
const text = (names: string): Schema => of('text', names);
const numbered = (kind: Kind, stem: string, count = CODE_SLOTS.length): Schema =>
  Object.fromEntries(CODE_SLOTS.slice(0, count).map((slot) => [`${stem}_${slot}`, kind]));

const SOURCE = { data_source: 'text', file_name: 'text', file_date: 'date', ingest_datetime: 'timestamp' } as const;
const AMOUNTS = of(
  'money',
  'paid_amount allowed_amount charge_amount coinsurance_amount copayment_amount deductible_amount',
);

export const TUVA = {
  eligibility: {
    ...text('person_id member_id subscriber_id gender race'),
    ...of('date', 'birth_date death_date'),
    death_flag: 'integer',
    ...of('date', 'enrollment_start_date enrollment_end_date'),
    ...text(
      'payer payer_type plan original_reason_entitlement_code dual_status_code medicare_status_code enrollment_status',
    ),
    ...of('integer', 'hospice_flag institutional_snp_flag long_term_institutional_flag'),
    ...text(`group_id group_name name_suffix first_name middle_name last_name social_security_number subscriber_relation
      address city state zip_code phone email ethnicity`),
    ...SOURCE,
  },
  medical_claim: {
    claim_id: 'text',
    claim_line_number: 'integer',
    ...text('claim_type person_id member_id payer plan'),
    ...of(
      'date',
      'claim_start_date claim_end_date claim_line_start_date claim_line_end_date admission_date discharge_date',
    ),
    ...text(`admit_source_code admit_type_code discharge_disposition_code place_of_service_code bill_type_code
      drg_code_type drg_code revenue_center_code`),
    service_unit_quantity: 'decimal',
    hcpcs_code: 'text',
    ...numbered('text', 'hcpcs_modifier', 5),
    ...text('rendering_npi rendering_tin billing_npi billing_tin facility_npi'),
    paid_date: 'date',
    ...AMOUNTS,
    total_cost_amount: 'money',
    diagnosis_code_type: 'text',
    ...numbered('text', 'diagnosis_code'),
    ...numbered('text', 'diagnosis_poa'),
    procedure_code_type: 'text',
    ...numbered('text', 'procedure_code'),
    ...numbered('date', 'procedure_date'),
    in_network_flag: 'integer',
    ...SOURCE,
  },
  pharmacy_claim: {
    claim_id: 'text',
    claim_line_number: 'integer',
    ...text('person_id member_id payer plan prescribing_provider_npi dispensing_provider_npi'),
    dispensing_date: 'date',
    ndc_code: 'text',
    quantity: 'decimal',
    ...of('integer', 'days_supply refills'),
    paid_date: 'date',
    ...AMOUNTS,
    in_network_flag: 'integer',
    ...SOURCE,
  },
  provider_attribution: text(`person_id patient_id member_id year_month payer plan data_source payer_attributed_provider
    payer_attributed_provider_practice payer_attributed_provider_organization payer_attributed_provider_lob
    custom_attributed_provider custom_attributed_provider_practice custom_attributed_provider_organization
    custom_attributed_provider_lob`),
  lab_result: {
    ...text(`lab_result_id person_id patient_id encounter_id accession_number source_order_type source_order_code
      source_order_description source_component_type source_component_code source_component_description
      normalized_order_type normalized_order_code normalized_order_description normalized_component_type
      normalized_component_code normalized_component_description status result`),
    ...of('timestamp', 'result_datetime collection_datetime'),
    ...text(`source_units normalized_units source_reference_range_low source_reference_range_high
      normalized_reference_range_low normalized_reference_range_high source_abnormal_flag normalized_abnormal_flag
      specimen ordering_practitioner_id data_source file_name`),
    ingest_datetime: 'timestamp',
  },
} as const satisfies Record<string, Schema>;
