// What payers call each of a target's fields. Patterns are matched against a column's whole name, in plain words.
import type { SurveyedColumn } from './draft';
import { countOf, type Shape, shareOf } from './profile';

export interface Rule {
  /** Names that can mean nothing else. */
  readonly sure?: string;
  readonly maybe?: string;
  /** What its values look like. */
  readonly shape?: Shape;
  /** Values that give it away, whatever the column is called. */
  readonly telltale?: Shape;
  /** Gold has words of its own for it, so other codes have to be translated. */
  readonly ourWords?: string;
}
export type Rules = Readonly<Record<string, Rule>>;

const person = (rest: string): string => `(member |patient )?(${rest})`;
const provider = (role: string): string => `(${role})( provider)?( id| npi)?( id)?`;

export const MEMBER_ID: Rule = {
  sure: '(member|patient)( id)?',
  maybe: '(subscriber|person|enrollee|insured) id|mbi( id)?|.* member id',
};
export const CLAIM_ID: Rule = {
  sure: 'claim( id)?|pde id',
  maybe: '(rx|pharmacy|medical|cur) claim( uniq)? id|claim control id|icn|tcn',
};
export const LINE_NUMBER: Rule = { sure: '(claim |service )?line( id| sequence)?' };

export const VERSION: Rules = {
  version: { maybe: '(claim )?version( id)?|(adjustment|adj) (sequence|id)' },
  version_kind: {
    maybe: 'transaction type|(claim )?(adjustment|adj|adjsmt) type|version (type|kind)',
    shape: 'kind',
    ourWords: 'original, adjustment and reversal. Until then a reversal counts as a payment',
  },
};
export const SEGMENT: Rules = { segment: { maybe: '(claim )?segment( id)?' } };

const ADDRESS: Rules = {
  address_line_1: { sure: person('address( address)?( line)?( 1)?') },
  address_line_2: { sure: person('address( line)? 2') },
  city: { sure: person('city') },
  state: { sure: person('state') },
  zip: { sure: person('zip') },
  phone: { sure: person('phone( id)?') },
};
const BUSINESS: Rules = { line_of_business: { sure: 'lob|line business', maybe: 'product( line| type)?' } };

export const MEMBER: Rules = {
  first_name: { sure: person('first( name)?') },
  middle_name: { sure: person('middle( name| initial)?') },
  last_name: { sure: person('last( name)?') },
  birth_date: { sure: person('birth|dob') },
  death_date: { sure: person('death|dod') },
  sex: { sure: person('sex'), shape: 'sex', ourWords: 'female and male' },
  race: { sure: person('race') },
  ethnicity: { sure: person('ethnicity') },
  language: { sure: person('(primary |preferred )?language') },
  ...ADDRESS,
  email: { sure: person('email( address)?'), telltale: 'email' },
};

const SPAN: Rules = {
  start_date: { sure: '(eligibility |coverage |pcp |effective )?(start|effective)' },
  end_date: { sure: '(eligibility |coverage |pcp |effective )?end' },
};
export const ELIGIBILITY: Rules = {
  ...SPAN,
  ...BUSINESS,
  plan_id: { sure: 'plan( id)?', maybe: 'payer( id)?' },
  plan_name: { sure: 'plan name' },
  group_id: { sure: 'group( id)?' },
  group_name: { sure: 'group name' },
};
export const ATTRIBUTION: Rules = { provider_id: { sure: provider('pcp') }, ...SPAN };

export const PROVIDER: Rules = {
  provider_id: { sure: 'provider id|id', maybe: '(provider )?npi' },
  npi: { sure: '(provider )?npi( id)?', shape: 'npi' },
  name: { sure: '(provider )?name' },
  specialty: { sure: '(provider |primary )?specialty' },
  tin: { sure: '(provider )?(tin|tax id)' },
  pcp_flag: { sure: '(is )?pcp' },
  in_network_flag: { sure: '(is )?in network' },
  ...ADDRESS,
};

/** Matched without the words that say whether an amount is the claim's or the line's. */
export const AMOUNTS: Rules = {
  billed_amount: { sure: '(submitted |billed )?(charge|billed)' },
  allowed_amount: { sure: 'allowed( charge)?' },
  paid_amount: {
    sure: '(plan |net )?paid',
    maybe: '(covered d plan|covered|provider|insurance|payer) paid|reimbursement|payments',
  },
  cob_amount: { sure: 'cob( paid)?', maybe: '(member )?(primary|other) payer paid' },
  copay_amount: { sure: person('copay|co paid') },
  deductible_amount: { sure: person('deductible'), maybe: person('(ip|ptb|cash) deductible( apld)?') },
  coinsurance_amount: { sure: person('coinsurance'), maybe: person('(pta|ptb) coinsurance( lblty)?') },
};

export const CLAIM: Rules = {
  status: { sure: '(claim )?status', shape: 'status', ourWords: 'paid, denied and pending' },
  service_from: { sure: '(claim |service |dos )?start|start (service|dos)|(first )?(service|dos)|fill' },
  service_to: { sure: '(claim |service |dos )?end|end (service|dos)|last (service|dos)' },
  paid_date: { sure: '(claim )?paid', maybe: 'check' },
  ...BUSINESS,
};

export const HEADERS = {
  professional: {
    billing_provider_id: { sure: provider('billing'), maybe: `${provider('organization')}|provider( id| npi)?` },
    referring_provider_id: { sure: provider('referring') },
  },
  facility: {
    bill_type: { sure: 'bill type|type bill|tob' },
    drg: { sure: '(claim |ms )?drg' },
    admission_type: { sure: '(claim )?(ip )?admission type' },
    admission_source: { sure: '(claim )?(admission source|source ip admission)' },
    admission_date: { sure: '(claim )?admission' },
    discharge_status: { sure: person('discharge status'), maybe: 'discharge disposition' },
    discharge_date: { sure: person('discharge') },
    billing_provider_id: {
      sure: provider('billing|facility'),
      maybe: `${provider('organization')}|provider( id| npi)?`,
    },
    attending_provider_id: { sure: provider('attending') },
    operating_provider_id: { sure: provider('operating') },
  },
  pharmacy: {
    ndc: { sure: 'ndc( id| 11)?|product service id', shape: 'ndc', telltale: 'ndc' },
    quantity: { sure: 'quantity( dispensed)?( id)?' },
    days_supply: { sure: 'days supply( id)?' },
    fill_number: { sure: 'fill id', maybe: 'refill( id)?' },
    daw_code: { sure: 'daw( product slctn)?' },
    prescriber_provider_id: { sure: provider('prescriber') },
    pharmacy_provider_id: { sure: provider('pharmacy'), maybe: 'service provider id' },
    gross_cost_amount: { sure: '(total|gross)( rx| drug)? cost' },
  },
} as const satisfies Record<string, Rules>;

const modifier = (number: number, others = ''): Rule => ({
  sure: `(hcpcs |cpt |procedure )?(modifier ${number}|${number} modifier${others})`,
});
const PROCEDURE_CODE: Rule = { sure: '(line )?(cpt( 4)?|hcpcs|cpt hcpcs|procedure)', shape: 'hcpcs' };
const LINE: Rules = {
  service_from: { sure: 'line (first expense|(service )?start|service)|revenue center' },
  service_to: { sure: 'line (last expense|(service )?end)' },
  procedure_code: PROCEDURE_CODE,
  modifier_1: modifier(1, '|(first )?modifier'),
  modifier_2: modifier(2),
  modifier_3: modifier(3),
  modifier_4: modifier(4),
  quantity: { sure: '(line |service |revenue center )?(units|quantity)( count)?|line service count' },
  in_network_flag: { sure: '(is )?in network' },
};
export const LINES = {
  professional: {
    ...LINE,
    place_of_service: { sure: '(line )?(pos|place service)', shape: 'place' },
    servicing_provider_id: { sure: provider('rendering') },
    diagnosis_code_1: { sure: 'line (icd )?diagnosis', shape: 'icd' },
  },
  facility: { ...LINE, revenue_code: { sure: 'revenue( center)?' } },
} as const satisfies Record<string, Rules>;

export const DIAGNOSIS: Rule = {
  sure: '(claim )?(icd )?diagnosis( \\d+)?|icd( \\d+)?',
  shape: 'icd',
  telltale: 'icd10',
};
export const PRINCIPAL: Rule = { sure: '(principal|primary) (icd )?diagnosis', shape: 'icd' };
export const ADMITTING: Rule = { sure: 'admission (icd )?diagnosis', shape: 'icd' };
export const ICD_PROCEDURE: Rule = { sure: 'icd procedure( \\d+)?' };

/** Of a file that has a row for each of a claim's codes. */
export const CODE_ROW: Rules = {
  code: { sure: '(icd )?(diagnosis|procedure)|icd|' },
  position: { sure: '(diagnosis |procedure )?(sequence|position)( id)?' },
  icd_version: { sure: '(icd |diagnosis )+(version|type)' },
};

export const LAB: Rules = {
  partner_result_id: { sure: '(lab )?result id' },
  loinc: { sure: 'loinc', shape: 'loinc', telltale: 'loinc' },
  name: { sure: '(test|lab|result) name', maybe: 'description' },
  raw_value: { sure: '(lab |test )?result( value)?', maybe: 'value' },
  units: { sure: '(result )?units' },
  reference_range: { sure: '(normal|reference|ref) range' },
  abnormal_flag: { sure: 'abnormal' },
  result_date: { sure: 'result', maybe: 'collection|collected|service|' },
  ordering_provider_id: { sure: provider('ordering') },
};

/** Words that say nothing of what a column is for. */
const FILLERS = /\b(code|amount|date|indicator|ident|of|nch|carr)\b/g;
const gistOf = (words: string): string => words.replace(FILLERS, '').replace(/ +/g, ' ').trim();

export interface Match<C> {
  readonly column: C;
  readonly question?: string;
}

const misfits = ({ shape }: Rule, { profile }: SurveyedColumn): boolean =>
  shape !== undefined && countOf(profile, 'values') > 0 && shareOf(profile, shape) < 0.9;

/** The columns that a rule takes, the likeliest first. */
export function matchesOf<C extends SurveyedColumn>(
  rule: Rule,
  columns: readonly C[],
): (Match<C> & { misfits: boolean })[] {
  const named = (pattern: string | undefined): C[] =>
    pattern === undefined
      ? []
      : columns.filter(({ words }) => words !== '' && new RegExp(`^(${pattern})$`).test(gistOf(words)));
  const { telltale } = rule;
  const shaped = telltale ? columns.filter(({ profile }) => shareOf(profile, telltale) >= 0.7) : [];
  const tiers: [C[], string | undefined][] = [
    [named(rule.sure), undefined],
    [named(rule.maybe), 'The name only suggests it.'],
    [shaped, 'Only the look of its values suggests it.'],
  ];
  const [found = [], question] = tiers.find(([candidates]) => candidates.length > 0) ?? [];
  return found.map((column) => ({ column, question, misfits: found !== shaped && misfits(rule, column) }));
}
