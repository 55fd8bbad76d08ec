// The checks that warn, unless a partner names them in `blockOn`.
import { isValidNpi } from '../../npi';
import { pick } from '../../objects';
import { count, sum } from '../../sql/aggregates';
import { type Condition, type Expr, literal } from '../../sql/expr';
import { allOf, anyOf, choose } from '../../sql/functions';
import { type Relation, unionOf } from '../../sql/relation';
import { conform, type Row, type RowOf } from '../../sql/row';
import { GOLD } from '../gold';
import { goldTable } from '../gold-tables';
import { currentIds, formerIds } from '../polish/indices';
import { CLAIM_TYPES, MEDICAL_TYPES } from '../targets';
import type { Check, Gold } from './check';

const CLAIM = pick(GOLD.professional_claim, [
  'member_id',
  'service_from',
  'service_to',
  'paid_date',
  'paid_amount',
  'allowed_amount',
  'line_of_business',
  'partner_line_of_business',
  'incomplete',
]);

const claims = unionOf(
  CLAIM,
  CLAIM_TYPES.map((type) => goldTable(`${type}_claim`).select((claim) => conform(CLAIM, claim))),
);

type Marks = Relation<RowOf<{ mark: 'boolean' }>>;

/** The rows that fail, in a shape that those of any other table share. */
function marks<R extends Row>(rows: Relation<R>, fails: (row: R) => Condition): Marks {
  return rows.where(fails).select(() => ({ mark: literal('boolean', true) }));
}

const together = (...all: Marks[]): Marks => unionOf({ mark: 'boolean' }, all);
const misshapen = (code: Expr<'text'>, shape: string): Condition => code.matches(`^(${shape})$`).not();

function linesAgainstHeaders(): Marks {
  const differences = MEDICAL_TYPES.map((type) => {
    const lines = goldTable(`${type}_line`).groupBy(
      ({ claim_id }) => ({ claim_id }),
      (line) => ({ paid: sum(line.paid_amount) }),
    );
    const compared = goldTable(`${type}_claim`).join(
      lines,
      (claim, totals) => claim.claim_id.eq(totals.claim_id),
      (claim, totals) => ({ differs: claim.paid_amount.ne(totals.paid) }),
    );
    return marks(compared, ({ differs }) => differs);
  });
  return together(...differences);
}

const ICD_SHAPES = {
  'ICD-9-CM': '\\d{3,5}|V\\d{2,4}|E\\d{3,4}',
  'ICD-10-CM': '[A-Z]\\d[0-9A-Z]{1,5}',
  'ICD-9-PCS': '\\d{2,4}',
  'ICD-10-PCS': '[0-9A-HJ-NP-Z]{7}',
};

function isMisshapenIcd({ code, codeset }: RowOf<{ code: 'text'; codeset: 'text' }>): Condition {
  return choose(
    'boolean',
    Object.entries(ICD_SHAPES).map(([name, shape]) => [codeset.eq(name), misshapen(code, shape)]),
  );
}

const isBackwards = (span: RowOf<{ start_date: 'date'; end_date: 'date' }>): Condition =>
  span.end_date.lt(span.start_date);

export const QUALITY_CHECKS = {
  date_order: {
    about: 'Rows whose dates are out of order',
    failing: (gold: Gold) =>
      together(
        marks(claims, (claim) =>
          anyOf(claim.service_to.lt(claim.service_from), claim.paid_date.lt(claim.service_from)),
        ),
        marks(gold.facility_claim, (claim) => claim.discharge_date.lt(claim.admission_date)),
        marks(gold.eligibility, isBackwards),
        marks(gold.attribution, isBackwards),
        marks(gold.member, (member) => member.death_date.lt(member.birth_date)),
      ),
  },
  paid_above_allowed: {
    about: 'Claims paid above their allowed amount',
    failing: () => claims.where((claim) => claim.paid_amount.gt(claim.allowed_amount)),
  },
  lines_disagree: { about: 'Claims whose lines do not add up to the paid amount', failing: linesAgainstHeaders },
  outside_eligibility: {
    about: "Claims served outside the member's eligibility",
    failing: (gold: Gold) =>
      claims
        // A partner that sends no eligibility at all has nothing to be outside of.
        .crossJoin(
          gold.eligibility.groupBy(
            () => ({}),
            () => ({ spans: count() }),
          ),
          (claim, { spans }) => ({ ...claim, spans }),
        )
        .where((claim) => claim.spans.gt(0).and(claim.service_from.isNotNull()))
        .without(gold.eligibility, (claim, span) =>
          allOf(
            claim.member_id.eq(span.member_id),
            claim.service_from.gte(span.start_date),
            claim.service_from.lte(span.end_date.orElse('9999-12-31')),
          ),
        ),
  },
  after_death: {
    about: "Claims served after the member's death",
    failing: (gold: Gold) =>
      claims.matching(
        gold.member.where((member) => member.death_date.isNotNull()),
        (claim, member) => claim.member_id.eq(member.member_id).and(claim.service_from.gt(member.death_date)),
      ),
  },
  npi_check_digit: {
    about: 'Providers whose NPI fails its check digit',
    failing: (gold: Gold) => gold.provider.where(({ npi }) => npi.isNotNull().and(isValidNpi(npi).not())),
  },
  code_shape: {
    about: 'Codes that do not have the shape of their code set',
    failing: (gold: Gold) =>
      together(
        marks(gold.claim_diagnosis, isMisshapenIcd),
        marks(gold.claim_procedure, isMisshapenIcd),
        marks(gold.professional_line, (line) => misshapen(line.procedure_code, '[0-9A-Z]{5}')),
        marks(gold.facility_line, (line) =>
          anyOf(misshapen(line.procedure_code, '[0-9A-Z]{5}'), misshapen(line.revenue_code, '\\d{4}')),
        ),
        marks(gold.facility_claim, (claim) =>
          anyOf(misshapen(claim.bill_type, '\\d\\d[0-9A-Z]'), misshapen(claim.drg, '\\d{3,4}')),
        ),
      ),
  },
  ndc_shape: {
    about: 'Fills whose NDC does not have 11 digits',
    failing: (gold: Gold) => gold.pharmacy_claim.where((fill) => misshapen(fill.ndc, '\\d{11}')),
  },
  not_in_member_index: {
    about: 'Members who are not in the member index',
    failing: (gold: Gold) => gold.member.where((member) => member.patient_id.isNull()),
  },
  not_on_roster: {
    about: 'Members whom no roster has',
    failing: (gold: Gold) => gold.member.where((member) => member.placeholder),
  },
  unmapped_line_of_business: {
    about: 'Rows with an unmapped line of business (see partner_line_of_business)',
    failing: (gold: Gold) => {
      const isUnmapped = (row: RowOf<{ line_of_business: 'text'; partner_line_of_business: 'text' }>): Condition =>
        row.line_of_business.isNull().and(row.partner_line_of_business.isNotNull());
      return together(marks(gold.eligibility, isUnmapped), marks(claims, isUnmapped));
    },
  },
  orphan_reversal: {
    about: 'Reversals whose claim never came',
    failing: (gold: Gold) => gold.claim_version.where((version) => version.outcome.eq('orphan')),
  },
  incomplete_claim: {
    about: 'Claims that lost a record to the rejects',
    failing: () => claims.where((claim) => claim.incomplete),
  },
  member_id_cycle: {
    about: 'Former member ids that lead round in a circle, and were not followed',
    failing: () => formerIds.without(currentIds, (link, walked) => link.node.eq(walked.node)),
  },
} satisfies Record<string, Omit<Check, 'name'>>;

/** These are no queries of gold. They come from the reconciliation, the ledger and the last release. */
export const OTHER_CHECKS = ['lines_without_claim', 'partial_delivery', 'sharp_change'] as const;

export type CheckName = keyof typeof QUALITY_CHECKS | (typeof OTHER_CHECKS)[number];
