// Decides what becomes of each version received. Most claims come once and are never corrected, so only the others,
// the contested ones, go through the rules.
import { type AnyModel, model, type Model } from '../../pipeline/model';
import { count, countWhere, max, min, over } from '../../sql/aggregates';
import type { Expr } from '../../sql/expr';
import { followLinks, type Link } from '../../sql/follow-links';
import { allOf, choose, compositeKey } from '../../sql/functions';
import type { Relation } from '../../sql/relation';
import { conform } from '../../sql/row';
import type { Partner, VersionRule } from '../partner';
import { memberIndex } from '../polish/indices';
import type { Received } from '../polish/received';
import { type VersionKey, versionKeyOf } from '../polish/version-key';
import type { ClaimType } from '../targets';
import { reversalsAndReplacements } from './by-reversal';
import { lastVersionStands } from './in-order';
import { isReversal, VERSION, type Version } from './version';

/** `first_claim_id` is the partner's id of the claim's earliest version. */
export type Outcome = VersionKey & { first_claim_id: Expr<'claim key'>; outcome: Expr<'text'> };
export type Judged = Received & Outcome;

interface Families {
  readonly models: readonly AnyModel[];
  readonly versions: Relation<Version>;
  /** Under the pointer rule: the claims whose pointers lead round in a circle. */
  readonly cycles?: Relation<Link>;
}

const asVersion = (row: Received, family: Expr<'text'>, depth?: Expr<'integer'>): Version =>
  conform(VERSION, { ...row, id: compositeKey(row.claim_id, row.version, row.version_kind), family, depth });

function familiesByPointer(type: ClaimType, received: Relation<Received>): Families {
  const pointers = received
    .where((row) => row.replaces_claim_id.ne(row.claim_id))
    .groupBy(
      (row) => ({ node: row.claim_id.asText() }),
      (row) => ({ parent: min(row.replaces_claim_id.asText()) }),
    );
  const roots = model(`${type}.pointer`, followLinks(pointers));
  const versions = received.leftJoin(
    roots.table,
    (row, walk) => row.claim_id.asText().eq(walk.node),
    (row, walk) => asVersion(row, walk.root.orElse(row.claim_id.asText()), walk.depth.orElse(0)),
  );
  const cycles = pointers.without(roots.table, (pointer, walk) => pointer.node.eq(walk.node));
  return { models: [roots], versions, cycles };
}

function familiesOf(type: ClaimType, rule: VersionRule, received: Relation<Received>): Families {
  if (rule === 'pointer') return familiesByPointer(type, received);
  if (rule !== 'reversal')
    return { models: [], versions: received.select((row) => asVersion(row, row.claim_id.asText())) };
  const versions = received.leftJoin(
    memberIndex,
    (row, member) => row.member_id.asText().eq(member.sent_id),
    // Without a natural key, nothing but its own id ties a version to another.
    (row, member) =>
      asVersion(row, compositeKey(member.current_id, row.natural_key, row.claim_id.onlyIf(row.natural_key.isNull()))),
  );
  return { models: [], versions };
}

function contestedOf(versions: Relation<Version>, rule: VersionRule): Relation<Version> {
  const families = versions
    .groupBy(
      ({ family }) => ({ family }),
      (version) => ({ size: count(), reversals: countWhere(isReversal(version)) }),
    )
    .where((family) => family.size.gt(1).or(family.reversals.gt(0)));
  const sameFamily = (version: Version, other: Pick<Version, 'family'>): Expr<'boolean'> =>
    version.family.eq(other.family);
  if (rule !== 'reversal') return versions.matching(families, sameFamily);
  // A claim that comes again under another natural key is in two families, and must still count once.
  const resent = versions
    .groupBy(
      ({ claim_id }) => ({ claim_id }),
      () => ({ size: count() }),
    )
    .where((claim) => claim.size.gt(1));
  const involved = versions
    .matching(resent, (version, claim) => version.claim_id.eq(claim.claim_id))
    .select(({ family }) => ({ family }))
    .unionAll(families.select(({ family }) => ({ family })));
  return versions.matching(involved, sameFamily);
}

export function judgeVersions(
  partner: Partner,
  type: ClaimType,
  received: Relation<Received>,
): Pick<Families, 'models' | 'cycles'> & { outcomes: Model<Outcome>; judged: Relation<Judged> } {
  const rule = partner.versions[type] ?? 'final';
  const families = familiesOf(type, rule, received);
  // Of a version that several deliveries brought, the newest copy stands for it.
  const contested = model(
    `${type}.contested`,
    contestedOf(families.versions, rule).select((version) => ({
      ...version,
      is_newest: version._shard.eq(over(max(version._shard), { partitionBy: [version.id] })),
    })),
  );
  const newest = contested.table.where((version) => version.is_newest).select((version) => conform(VERSION, version));
  const ruling =
    rule === 'reversal'
      ? reversalsAndReplacements(type, newest, type === 'pharmacy')
      : lastVersionStands(newest, rule === 'pointer');

  const outcomes = model(
    `${type}.outcome`,
    contested.table.join(
      ruling.verdicts,
      (version, verdict) => version.id.eq(verdict.id),
      (version, verdict) => {
        const newestPaid = over(max(version.paid_amount.onlyIf(version.is_newest)), { partitionBy: [version.id] });
        const outcome = choose(
          'text',
          [
            [version.is_newest, verdict.outcome],
            [version.paid_amount.sameAs(newestPaid), 'repeat'],
          ],
          'superseded',
        );
        return { ...versionKeyOf(version), first_claim_id: verdict.first_claim_id, outcome };
      },
    ),
  );
  const judged = received.leftJoin(
    outcomes.table,
    (row, other) =>
      allOf(
        row.claim_id.eq(other.claim_id),
        row.version.eq(other.version),
        row.version_kind.eq(other.version_kind),
        row._shard.eq(other._shard),
      ),
    (row, { first_claim_id, outcome }) => ({
      ...row,
      first_claim_id: first_claim_id.orElse(row.claim_id),
      outcome: outcome.orElse('final'),
    }),
  );
  return {
    models: [...families.models, contested, ...ruling.models, outcomes],
    outcomes,
    judged,
    cycles: families.cycles,
  };
}
