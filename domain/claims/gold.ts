// The gold schema. Its names are a promise to users: add columns, and never rename or remove one.
import { keysOf, mapValues } from '../objects';
import type { Kind, Schema } from '../sql/kinds';

type Described = Readonly<Record<string, readonly [Kind, string]>>;

const ORIGIN = {
  partner: ['text', 'The partner that sent the row.'],
  surrogate_id: ['text', 'The silver row that it came from; the first, where several went into it.'],
} as const;

const MEMBER_ID = { member_id: ['member key', 'The member, under their current id.'] } as const;
const CLAIM_ID = { claim_id: ['claim key', 'The claim. It stays the same from version to version.'] } as const;

const ADDRESS = {
  address_line_1: ['text', 'Street address.'],
  address_line_2: ['text', 'Flat, suite or unit.'],
  city: ['text', 'City.'],
  state: ['text', 'State, as sent.'],
  zip: ['text', 'ZIP code, with its leading zeros.'],
  phone: ['text', 'Phone number, as sent.'],
} as const;

const BUSINESS = {
  line_of_business: ['text', '`commercial`, `medicare`, `medicaid` or `dsnp`. NULL where the value is not mapped.'],
  sub_line_of_business: ['text', 'The product within that line, such as `hmo`.'],
  partner_line_of_business: ['text', "The partner's own value."],
} as const;

const AMOUNTS = {
  billed_amount: ['money', 'What the provider charged.'],
  allowed_amount: ['money', 'What the plan allows.'],
  paid_amount: ['money', 'What the plan paid.'],
  cob_amount: ['money', 'What another payer paid.'],
  copay_amount: ['money', "The member's copayment."],
  deductible_amount: ['money', "The member's deductible."],
  coinsurance_amount: ['money', "The member's coinsurance."],
} as const;

const SERVICE = {
  status: ['text', '`paid`, `denied` or `pending`.'],
  service_from: ['date', 'First day of service.'],
  service_to: ['date', 'Last day of service.'],
  paid_date: ['date', 'When the plan paid.'],
} as const;

const CLAIM = {
  ...ORIGIN,
  ...CLAIM_ID,
  partner_claim_id: ['text', "The partner's id of the final version."],
  ...MEMBER_ID,
  ...SERVICE,
  ...BUSINESS,
  ...AMOUNTS,
  incomplete: ['boolean', 'A record of this claim was rejected.'],
} as const;

const LINE = {
  ...ORIGIN,
  ...CLAIM_ID,
  line_number: ['integer', "The line's number within its claim."],
  ...SERVICE,
  procedure_code: ['text', 'CPT or HCPCS code.'],
  modifier_1: ['text', 'First procedure modifier.'],
  modifier_2: ['text', 'Second procedure modifier.'],
  modifier_3: ['text', 'Third procedure modifier.'],
  modifier_4: ['text', 'Fourth procedure modifier.'],
  modifier_5: ['text', 'Fifth procedure modifier.'],
  quantity: ['decimal', 'Units of service.'],
  cob_flag: ['boolean', 'Benefits were coordinated with another payer.'],
  capitated_flag: ['boolean', 'The service falls under capitation.'],
  in_network_flag: ['boolean', 'The provider was in network.'],
  ...AMOUNTS,
} as const;

const CODE = {
  ...ORIGIN,
  ...CLAIM_ID,
  position: ['integer', 'Order within the claim, from 1.'],
  tier: ['text', '`principal`, `admitting` or `secondary`.'],
  codeset: ['text', 'Such as `ICD-9-CM`, `ICD-10-CM`, `ICD-9-PCS` or `ICD-10-PCS`.'],
  code: ['text', 'In capitals, without a point.'],
} as const;

const SPAN = {
  start_date: ['date', 'First day.'],
  end_date: ['date', 'Last day. NULL while the span is open.'],
} as const;

export const GOLD_TABLES = {
  member: {
    grain: 'member',
    key: ['member_id'],
    columns: {
      ...ORIGIN,
      ...MEMBER_ID,
      partner_member_id: ['text', "The partner's current id."],
      patient_id: ['text', 'From the member index. NULL for a member who is not in it.'],
      first_name: ['text', 'First name.'],
      middle_name: ['text', 'Middle name.'],
      last_name: ['text', 'Last name.'],
      birth_date: ['date', 'Date of birth.'],
      death_date: ['date', 'Date of death.'],
      sex: ['text', '`female`, `male` or `unknown`.'],
      race: ['text', 'Race.'],
      ethnicity: ['text', 'Ethnicity.'],
      language: ['text', 'Preferred language.'],
      ...ADDRESS,
      email: ['text', 'Email address.'],
      placeholder: ['boolean', 'Some row names this member, and no roster has them.'],
    },
  },
  eligibility: {
    grain: 'merged span of one plan',
    key: [],
    columns: {
      ...ORIGIN,
      ...MEMBER_ID,
      ...SPAN,
      ...BUSINESS,
      plan_id: ['text', "The plan's id."],
      plan_name: ['text', "The plan's name."],
      group_id: ['text', "The employer group's id."],
      group_name: ['text', "The employer group's name."],
    },
  },
  member_month: {
    grain: 'member and month',
    key: ['member_id', 'month'],
    columns: {
      ...ORIGIN,
      ...MEMBER_ID,
      month: ['date', 'Its first day.'],
      covered_days: ['integer', 'Days under at least one plan.'],
      line_of_business: ['text', 'Of the span in this month that started last.'],
      sub_line_of_business: ['text', 'Of the same span.'],
      pcp_provider_id: ['provider key', 'Of the attribution in this month that started last.'],
    },
  },
  attribution: {
    grain: 'merged span with one provider',
    key: [],
    columns: { ...ORIGIN, ...MEMBER_ID, provider_id: ['provider key', 'The primary care provider.'], ...SPAN },
  },
  provider: {
    grain: 'provider',
    key: ['provider_id'],
    columns: {
      ...ORIGIN,
      provider_id: ['provider key', 'The provider.'],
      partner_provider_id: ['text', "The partner's id."],
      npi: ['text', 'National Provider Identifier.'],
      name: ['text', "A person's or an organisation's name."],
      entity_type: ['text', '`individual` or `organization`.'],
      specialty: ['text', 'Main specialty.'],
      secondary_specialty: ['text', 'Second specialty.'],
      tin: ['text', 'Tax identification number.'],
      pcp_flag: ['boolean', 'Can be a primary care provider.'],
      in_network_flag: ['boolean', "Is in the partner's network."],
      ...ADDRESS,
      placeholder: ['boolean', 'Some row names this provider, and no roster has them.'],
    },
  },
  professional_claim: {
    grain: 'claim',
    key: ['claim_id'],
    columns: {
      ...CLAIM,
      billing_provider_id: ['provider key', 'Who billed.'],
      referring_provider_id: ['provider key', 'Who referred.'],
    },
  },
  professional_line: {
    grain: 'line',
    key: ['claim_id', 'line_number'],
    columns: {
      ...LINE,
      place_of_service: ['text', 'Two-digit place-of-service code.'],
      servicing_provider_id: ['provider key', 'Who gave the service.'],
      diagnosis_code_1: ['text', "The line's first diagnosis."],
      diagnosis_code_2: ['text', "The line's second diagnosis."],
      diagnosis_code_3: ['text', "The line's third diagnosis."],
      diagnosis_code_4: ['text', "The line's fourth diagnosis."],
    },
  },
  facility_claim: {
    grain: 'claim',
    key: ['claim_id'],
    columns: {
      ...CLAIM,
      bill_type: ['text', 'Three characters, without the leading zero.'],
      drg: ['text', 'Diagnosis-related group, three digits.'],
      admission_type: ['text', 'Admission type code.'],
      admission_source: ['text', 'Point-of-origin code.'],
      admission_date: ['date', 'Day of admission.'],
      discharge_status: ['text', 'Two-digit discharge status code.'],
      discharge_date: ['date', 'Day of discharge.'],
      billing_provider_id: ['provider key', 'The facility that billed.'],
      attending_provider_id: ['provider key', 'Who attended.'],
      operating_provider_id: ['provider key', 'Who operated.'],
    },
  },
  facility_line: {
    grain: 'line',
    key: ['claim_id', 'line_number'],
    columns: { ...LINE, revenue_code: ['text', 'Four digits.'] },
  },
  pharmacy_claim: {
    grain: 'fill',
    key: ['claim_id'],
    columns: {
      ...CLAIM,
      ndc: ['text', 'National Drug Code, in the 11-digit 5-4-2 form wherever that can be told.'],
      quantity: ['decimal', 'Quantity dispensed.'],
      days_supply: ['integer', 'Days of supply.'],
      fill_number: ['integer', 'Which fill of the prescription this is.'],
      daw_code: ['text', 'Dispense-as-written code.'],
      prescriber_provider_id: ['provider key', 'Who prescribed.'],
      pharmacy_provider_id: ['provider key', 'The pharmacy.'],
      gross_cost_amount: ['money', 'The whole cost, whoever paid.'],
    },
  },
  lab_result: {
    grain: 'result',
    key: [],
    columns: {
      ...ORIGIN,
      ...MEMBER_ID,
      partner_result_id: ['text', "The partner's id of the result."],
      loinc: ['text', 'LOINC code.'],
      name: ['text', "The test's name."],
      raw_value: ['text', 'The result as sent.'],
      numeric_value: ['decimal', 'The number in it, if it is one.'],
      comparator: ['text', '`<`, `<=`, `>` or `>=`, where the result is a bound.'],
      units: ['text', 'Units.'],
      reference_range: ['text', 'The normal range, as sent.'],
      abnormal_flag: ['text', 'The flag as sent, such as `H`.'],
      result_date: ['date', 'Day of the result.'],
      ordering_provider_id: ['provider key', 'Who ordered the test.'],
    },
  },
  claim_diagnosis: {
    grain: 'claim and position',
    key: ['claim_id', 'position'],
    columns: { ...CODE, present_on_admission: ['text', 'The indicator as sent, such as `Y`.'] },
  },
  claim_procedure: {
    grain: 'claim and position',
    key: ['claim_id', 'position'],
    columns: { ...CODE, procedure_date: ['date', 'Day of the procedure.'] },
  },
  claim_version: {
    grain: 'version received',
    key: [],
    columns: {
      ...ORIGIN,
      ...CLAIM_ID,
      claim_type: ['text', '`professional`, `facility` or `pharmacy`.'],
      partner_claim_id: ['text', "The partner's id of this version."],
      version: ['text', 'What tells versions under one id apart.'],
      kind: ['text', '`original`, `adjustment` or `reversal`.'],
      paid_amount: ['money', 'Signed: a reversal is negative, however it was sent.'],
      outcome: ['text', '`final`, `superseded`, `reversed`, `repeat` or `orphan`.'],
      processed_date: ['date', 'When the payer processed this version.'],
      shard: ['date', 'The delivery that brought it.'],
      file: ['text', 'The file of its first record.'],
      record_number: ['integer', 'That record, counted from 1 after the header.'],
    },
  },
} as const satisfies Record<string, { grain: string; key: readonly string[]; columns: Described }>;

export type GoldName = keyof typeof GOLD_TABLES;

type KindsOf<D extends Described> = { -readonly [C in keyof D]: D[C][0] };
export type GoldSchemas = { [T in GoldName]: KindsOf<(typeof GOLD_TABLES)[T]['columns']> };

function schemasOf(tables: typeof GOLD_TABLES): GoldSchemas;
function schemasOf(tables: Record<string, { columns: Described }>): Record<string, Schema> {
  return mapValues(tables, ({ columns }) => mapValues(columns, ([kind]) => kind));
}

export const GOLD: GoldSchemas = schemasOf(GOLD_TABLES);

export const AMOUNT_COLUMNS = keysOf(AMOUNTS);
