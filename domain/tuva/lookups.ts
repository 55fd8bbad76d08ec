// What Tuva repeats on every row, and gold keeps in a table of its own. Each join gives one row for one.
import { type GoldRow, goldTable } from '../claims/gold-tables';
import { pick } from '../objects';
import type { Condition, Expr } from '../sql/expr';
import { allOf, choose } from '../sql/functions';
import type { Relation } from '../sql/relation';
import type { Row, RowOf } from '../sql/row';

type Text = Expr<'text'>;
type Person = { person_id: Text; partner_member_id: Text };
type Claim = Pick<
  GoldRow<'pharmacy_claim'>,
  'partner' | 'claim_id' | 'member_id' | 'service_from' | 'partner_line_of_business'
>;

export const flag = (condition: Condition): Expr<'integer'> =>
  choose('integer', [
    [condition, 1],
    [condition.not(), 0],
  ]);

/** A member whom the member index lacks is a person of their own. */
export const personOf = (member: GoldRow<'member'>): Person => ({
  person_id: member.patient_id.orElse(member.member_id.asText()),
  partner_member_id: member.partner_member_id,
});

export const planOf = (span: GoldRow<'eligibility'>): Text =>
  span.plan_name.orElse(span.plan_id, span.partner_line_of_business, span.partner);

/** Whether a span is this member's, and has any of these days. */
export function covers(
  span: GoldRow<'eligibility'>,
  member: Expr<'member key'>,
  from: Expr<'date'>,
  to = from,
): Condition {
  return allOf(span.member_id.eq(member), span.start_date.lte(to), span.end_date.orElse('9999-12-31').gte(from));
}

export function withPerson<R extends Row & RowOf<{ member_id: 'member key' }>>(
  rows: Relation<R>,
): Relation<R & Person> {
  return rows.leftJoin(
    goldTable('member'),
    (row, member) => row.member_id.eq(member.member_id),
    (row, member) => ({ ...row, ...personOf(member) }),
  );
}

export function withProvider<R extends Row, More extends Row>(
  rows: Relation<R>,
  idOf: (row: R) => Expr<'provider key'>,
  columns: (provider: GoldRow<'provider'>) => More,
): Relation<R & More> {
  return rows.leftJoin(
    goldTable('provider'),
    (row, provider) => idOf(row).eq(provider.provider_id),
    (row, provider) => ({ ...row, ...columns(provider) }),
  );
}

/** Tuva ties claims to member months by the plan's name, which a claim in gold lacks. It is that of the day's coverage. */
function plansOf(claims: Relation<Claim>): Relation<RowOf<{ claim_id: 'claim key'; plan: 'text' }>> {
  return claims
    .join(
      goldTable('eligibility'),
      (claim, span) => covers(span, claim.member_id, claim.service_from),
      (claim, span) => ({
        claim_id: claim.claim_id,
        plan: planOf(span),
        is_same_line: claim.partner_line_of_business.sameAs(span.partner_line_of_business),
        start_date: span.start_date,
      }),
    )
    .lastPer(
      (row) => [row.claim_id],
      (row) => [row.is_same_line, row.start_date, row.plan],
    )
    .select((row) => pick(row, ['claim_id', 'plan']));
}

export function withClaimContext<R extends Row & Claim>(
  claims: Relation<R>,
): Relation<R & Person & RowOf<{ plan: 'text'; file_name: 'text'; file_date: 'date' }>> {
  return withPerson(claims)
    .leftJoin(
      plansOf(claims.select((claim): Claim => claim)),
      (claim, covered) => claim.claim_id.eq(covered.claim_id),
      (claim, { plan }) => ({ ...claim, plan: plan.orElse(claim.partner_line_of_business, claim.partner) }),
    )
    .leftJoin(
      goldTable('claim_version').where((version) => version.outcome.eq('final')),
      (claim, version) => claim.claim_id.eq(version.claim_id),
      (claim, version) => ({ ...claim, file_name: version.file, file_date: version.shard }),
    );
}
