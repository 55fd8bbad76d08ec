// Which claims an amendment makes anew.
import type { IsoDate } from '../../dates';
import type { Model } from '../../pipeline/model';
import type { Condition } from '../../sql/expr';
import { allOf } from '../../sql/functions';
import { type Relation, unionOf } from '../../sql/relation';
import type { Row, RowOf } from '../../sql/row';
import type { Staging } from '../staging';
import type { ClaimType } from '../targets';
import type { Outcome } from '../versions/outcomes';
import { inBase, sinceBase } from './amendment';
import { memberIndex } from './indices';
import type { Received } from './received';
import type { VersionKey } from './version-key';

type ClaimIds = Relation<RowOf<{ claim_id: 'claim key' }>>;

const idsOf = <R extends Row & Pick<VersionKey, 'claim_id'>>(rows: Relation<R>): ClaimIds =>
  rows.select((row) => ({ claim_id: row.claim_id }));

const isSameOutcome = (one: Outcome, other: Outcome): Condition =>
  allOf(
    one.claim_id.eq(other.claim_id),
    one.version.eq(other.version),
    one.version_kind.eq(other.version_kind),
    one._shard.eq(other._shard),
    one.outcome.eq(other.outcome),
    one.first_claim_id.eq(other.first_claim_id),
  );

/**
 * The ids of the earliest versions, before and now, of every claim with a version that is new, has another outcome or
 * new codes, or whose member has another id. Any other claim has the same versions, and so the same rows, as in the base.
 */
export function changedClaims(
  staging: Staging,
  baseShard: IsoDate,
  type: ClaimType,
  received: Relation<Received>,
  { name, table: outcomes }: Model<Outcome>,
): ClaimIds {
  const baseOutcomes = inBase(name, outcomes);
  // Codes need not come with a header.
  const codes = type === 'pharmacy' ? [] : ([`${type}_diagnosis`, `${type}_procedure`] as const);
  const moved = memberIndex.without(inBase('index.member', memberIndex), (now, before) =>
    now.sent_id.eq(before.sent_id).and(now.gold_id.eq(before.gold_id)),
  );
  const schema = { claim_id: 'claim key' } as const;
  const touched = unionOf(schema, [
    idsOf(sinceBase(received, baseShard)),
    idsOf(received.matching(moved, (version, member) => version.member_id.asText().eq(member.sent_id))),
    idsOf(outcomes.without(baseOutcomes, isSameOutcome)),
    idsOf(baseOutcomes.without(outcomes, isSameOutcome)),
    ...codes.map((target) => idsOf(sinceBase(staging.rows(target), baseShard))),
  ]);
  return touched
    .distinct()
    .leftJoin(
      outcomes.unionAll(baseOutcomes),
      (claim, version) => claim.claim_id.eq(version.claim_id),
      (claim, { first_claim_id }) => ({ ...claim, first_claim_id }),
    )
    .explode((claim) => [{ claim_id: claim.claim_id }, { claim_id: claim.first_claim_id.orElse(claim.claim_id) }])
    .distinct();
}
