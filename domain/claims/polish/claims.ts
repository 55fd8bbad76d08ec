import { pick } from '../../objects';
import { type AnyModel, model, type Model, type ModelGroup, sparseModel } from '../../pipeline/model';
import { type Expr, literal } from '../../sql/expr';
import type { Link } from '../../sql/follow-links';
import { type Relation, unionOf } from '../../sql/relation';
import { conform, type RowOf } from '../../sql/row';
import { GOLD } from '../gold';
import { goldModel } from '../gold-tables';
import { goldId } from '../ids';
import { linesOfBusiness, normalised } from '../normalise';
import type { Staging } from '../staging';
import type { ClaimType, MedicalType } from '../targets';
import { type Judged, judgeVersions } from '../versions/outcomes';
import { signedPaid } from '../versions/version';
import { replacingInBase } from './amendment';
import { changedClaims } from './changes';
import { withGoldIds } from './indices';
import { distinctLines, isLineOf, type Lines } from './lines';
import { type Received, receivedVersions, unsentFields } from './received';
import { type VersionKey, versionKeyOf } from './version-key';

export type FinalVersion = VersionKey & RowOf<{ gold_claim_id: 'claim key'; served: 'date' }>;

type Named = Judged & RowOf<{ gold_claim_id: 'claim key' }>;
type GoldIds = RowOf<{ claim_id: 'claim key' }>;

/** The work on one kind of claim, and the tables along its way that later steps read. */
export interface ClaimWork {
  readonly type: ClaimType;
  readonly group: ModelGroup;
  readonly lines?: Lines;
  readonly received: Relation<Received>;
  readonly cycles?: Relation<Link>;
  /** The versions whose gold rows this polish makes, and the final ones among them. */
  readonly versions: Relation<Named>;
  readonly finals: Relation<FinalVersion>;
  /** In an amendment: the gold ids of the claims whose rows in the base no longer count. */
  readonly renewed?: Model<GoldIds>;
}

function lineModel(staging: Staging, type: MedicalType, lines: Lines, finals: Model<FinalVersion>): AnyModel {
  const rows = lines.rows.join(
    finals.table,
    (line, final) => isLineOf(lines, line, final),
    (line, final) => ({ ...line, claim_id: final.gold_claim_id }),
  );
  return goldModel(
    `${type}_line`,
    staging.partner.name,
    withGoldIds(rows).select((line) => ({ ...normalised(line), surrogate_id: line._surrogate_id })),
    staging.unmapped(`${type}_line`).filter((field) => field !== 'line_number' && field !== 'claim_id'),
  );
}

/** All versions or, in an amendment, those of the claims that have changed. */
function versionsToMake(
  staging: Staging,
  type: ClaimType,
  received: Relation<Received>,
  { outcomes, judged }: ReturnType<typeof judgeVersions>,
): Pick<ClaimWork, 'versions' | 'renewed'> & { models: AnyModel[] } {
  const { partner, baseShard } = staging;
  const idOf = (first: Expr<'claim key'>): Expr<'claim key'> => goldId(partner.name, type, first).asKey('claim');
  const named = (version: Judged): Named => ({ ...version, gold_claim_id: idOf(version.first_claim_id) });
  if (!baseShard) return { models: [], versions: judged.select(named) };

  const changed = model(`${type}.changed`, changedClaims(staging, baseShard, type, received, outcomes));
  const renewed = model(
    `${type}.renewed`,
    changed.table.select(({ claim_id }) => ({ claim_id: idOf(claim_id) })),
  );
  const versions = sparseModel(
    `${type}.renewed_version`,
    judged.matching(changed.table, (version, claim) => version.first_claim_id.eq(claim.claim_id)).select(named),
    unsentFields(staging, type),
  );
  return { models: [changed, renewed, versions], versions: versions.table, renewed };
}

export function claimWork(staging: Staging, type: ClaimType): ClaimWork {
  const { partner } = staging;
  const lines = type === 'pharmacy' ? undefined : distinctLines(staging, type);
  const received = receivedVersions(staging, type, lines);
  const ruled = judgeVersions(partner, type, received.table);
  const { models: narrowing, versions, renewed } = versionsToMake(staging, type, received.table, ruled);
  const standing = versions.where((version) => version.outcome.eq('final'));
  const finals = model(
    `${type}.final`,
    standing.select((version) => ({
      ...versionKeyOf(version),
      gold_claim_id: version.gold_claim_id,
      served: version.service_to.orElse(version.service_from),
    })),
  );
  const claims = withGoldIds(standing).select((claim) => ({
    ...normalised(claim),
    ...linesOfBusiness(partner, claim.line_of_business),
    claim_id: claim.gold_claim_id,
    partner_claim_id: claim.claim_id,
    surrogate_id: claim._surrogate_id,
  }));
  const models = [
    ...(lines ? [lines.repeated] : []),
    received,
    ...ruled.models,
    ...narrowing,
    replacingInBase(goldModel(`${type}_claim`, partner.name, claims, unsentFields(staging, type)), renewed),
    ...(lines && type !== 'pharmacy'
      ? [finals, replacingInBase(lineModel(staging, type, lines, finals), renewed)]
      : []),
  ];
  const group = { name: type, label: `Transform ${type} claims`, models };
  return {
    type,
    group,
    lines,
    received: received.table,
    cycles: ruled.cycles,
    versions,
    finals: finals.table,
    renewed,
  };
}

/** The models for a gold table that has rows of several kinds of claim. */
export function sharedTable(table: AnyModel, work: readonly ClaimWork[]): AnyModel[] {
  const [first, ...others] = work.flatMap(({ renewed }) => renewed?.table ?? []);
  const renewed = first && model(`${table.name}.renewed`, first.unionAll(...others));
  return renewed ? [renewed, replacingInBase(table, renewed)] : [table];
}

export function versionGroup(staging: Staging, work: readonly ClaimWork[]): ModelGroup {
  const rows = work.map(({ type, versions }) =>
    versions.select((version) =>
      conform(GOLD.claim_version, {
        ...pick(version, ['outcome', 'processed_date']),
        surrogate_id: version._surrogate_id,
        claim_id: version.gold_claim_id,
        claim_type: literal('text', type),
        partner_claim_id: version.claim_id,
        version: version.version.nullIf(''),
        kind: version.version_kind,
        paid_amount: signedPaid(version),
        shard: version._shard,
        file: version._file,
        record_number: version._record,
      }),
    ),
  );
  return {
    name: 'versions',
    label: 'List claim versions',
    models: sharedTable(goldModel('claim_version', staging.partner.name, unionOf(GOLD.claim_version, rows)), work),
  };
}
