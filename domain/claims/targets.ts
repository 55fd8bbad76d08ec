// What a partner maps its files to. A target has gold's names, but an id is still the partner's own, a claim may still
// be repeated on each of its lines, and a code is as it was sent.
import { LINEAGE } from '../layout/layout';
import { omit } from '../objects';
import { GOLD } from './gold';

const ORIGIN = ['partner', 'surrogate_id'] as const;
const BUSINESS = ['sub_line_of_business', 'partner_line_of_business'] as const;

/** What ties a claim's header, lines and codes together, beside its id. */
const VERSION = {
  /** Tells apart the versions under one claim id. Numbers and ISO dates sort as one would expect. */
  version: 'text',
  /** `original`, `adjustment` or `reversal`. */
  version_kind: 'text',
} as const;

const HEADER = {
  ...VERSION,
  /** When the payer processed this version. It orders a claim's versions. */
  processed_date: 'date',
  /** For the `reversal` rule: what a claim and its corrections have in common. The member is added to it. */
  natural_key: 'text',
  /** For the `pointer` rule. */
  replaces_claim_id: 'claim key',
  /** For a claim that is sent in pieces, each with amounts of its own, which are then added. */
  segment: 'text',
} as const;

const NOT_MAPPED_ON_CLAIMS = [...ORIGIN, ...BUSINESS, 'partner_claim_id', 'incomplete'] as const;

/** The payer's own indicator: `9`, or `0` or `10`. It outranks the date of service. */
const CODING = { ...VERSION, icd_version: 'text' } as const;
const DIAGNOSIS = { ...omit(GOLD.claim_diagnosis, ORIGIN), ...CODING };
const PROCEDURE = { ...omit(GOLD.claim_procedure, ORIGIN), ...CODING };

export const TARGETS = {
  member: omit(GOLD.member, [...ORIGIN, 'partner_member_id', 'patient_id', 'placeholder']),
  former_member_id: { member_id: 'member key', former_member_id: 'member key', effective_date: 'date' },
  eligibility: omit(GOLD.eligibility, [...ORIGIN, ...BUSINESS]),
  attribution: omit(GOLD.attribution, ORIGIN),
  provider: omit(GOLD.provider, [...ORIGIN, 'partner_provider_id', 'placeholder']),
  professional_claim: { ...omit(GOLD.professional_claim, NOT_MAPPED_ON_CLAIMS), ...HEADER },
  professional_line: { ...omit(GOLD.professional_line, ORIGIN), ...VERSION },
  professional_diagnosis: DIAGNOSIS,
  professional_procedure: PROCEDURE,
  facility_claim: { ...omit(GOLD.facility_claim, NOT_MAPPED_ON_CLAIMS), ...HEADER },
  facility_line: { ...omit(GOLD.facility_line, ORIGIN), ...VERSION },
  facility_diagnosis: DIAGNOSIS,
  facility_procedure: PROCEDURE,
  pharmacy_claim: { ...omit(GOLD.pharmacy_claim, NOT_MAPPED_ON_CLAIMS), ...HEADER },
  lab_result: omit(GOLD.lab_result, ORIGIN),
} as const;

export type TargetName = keyof typeof TARGETS;
export type TargetSchema<T extends TargetName> = (typeof TARGETS)[T];

/** `_slot` numbers the rows that a mapping made of one silver row. */
export const STAGING = { ...LINEAGE, _slot: 'integer' } as const;

export const CLAIM_TYPES = ['professional', 'facility', 'pharmacy'] as const;
export type ClaimType = (typeof CLAIM_TYPES)[number];
export const MEDICAL_TYPES = ['professional', 'facility'] as const;
export type MedicalType = (typeof MEDICAL_TYPES)[number];

export const REQUIRED_FIELDS = {
  member: ['member_id'],
  former_member_id: ['member_id', 'former_member_id'],
  eligibility: ['member_id', 'start_date'],
  attribution: ['member_id', 'provider_id'],
  provider: ['provider_id'],
  professional_claim: ['claim_id', 'member_id'],
  professional_line: ['claim_id'],
  professional_diagnosis: ['claim_id', 'code'],
  professional_procedure: ['claim_id', 'code'],
  facility_claim: ['claim_id', 'member_id'],
  facility_line: ['claim_id'],
  facility_diagnosis: ['claim_id', 'code'],
  facility_procedure: ['claim_id', 'code'],
  pharmacy_claim: ['claim_id', 'member_id'],
  lab_result: ['member_id'],
} as const satisfies { [T in TargetName]: readonly (keyof TargetSchema<T>)[] };
