import { pick } from '../../objects';
import { type AnyModel, model, type Model, type ModelGroup } from '../../pipeline/model';
import { literal } from '../../sql/expr';
import type { Link } from '../../sql/follow-links';
import { type Relation, unionOf } from '../../sql/relation';
import { conform, type RowOf } from '../../sql/row';
import { GOLD } from '../gold';
import { goldModel } from '../gold-tables';
import { linesOfBusiness, normalised } from '../normalise';
import type { Staging } from '../staging';
import type { ClaimType, MedicalType } from '../targets';
import { type Judged, judgeVersions } from '../versions/outcomes';
import { signedPaid } from '../versions/version';
import { withGoldIds } from './indices';
import {
  distinctLines,
  isLineOf,
  type Lines,
  type Received,
  receivedVersions,
  type VersionKey,
  versionKeyOf,
} from './received';

export type FinalVersion = VersionKey & RowOf<{ gold_claim_id: 'claim key'; served: 'date' }>;

/** The work on one kind of claim, and the tables along its way that later steps read. */
export interface ClaimWork {
  readonly type: ClaimType;
  readonly group: ModelGroup;
  readonly lines?: Lines;
  readonly received: Relation<Received>;
  readonly judged: Relation<Judged>;
  readonly cycles?: Relation<Link>;
  readonly finals: Relation<FinalVersion>;
}

function lineModel(staging: Staging, type: MedicalType, lines: Lines, finals: Model<FinalVersion>): AnyModel {
  const rows = withGoldIds(lines.rows).join(
    finals.table,
    (line, final) => isLineOf(lines, line, final),
    (line, final) => ({
      ...normalised(line),
      claim_id: final.gold_claim_id,
      surrogate_id: line._surrogate_id,
    }),
  );
  return goldModel(`${type}_line`, staging.partner.name, rows);
}

export function claimWork(staging: Staging, type: ClaimType): ClaimWork {
  const lines = type === 'pharmacy' ? undefined : distinctLines(staging, type);
  const received = receivedVersions(staging, type, lines);
  const { models: rulings, judged, cycles } = judgeVersions(staging.partner, type, received.table);
  const standing = judged.where((version) => version.outcome.eq('final'));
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
    ...linesOfBusiness(staging.partner, claim.line_of_business),
    claim_id: claim.gold_claim_id,
    partner_claim_id: claim.claim_id,
    surrogate_id: claim._surrogate_id,
  }));
  const models = [
    ...(lines ? [lines.repeated] : []),
    received,
    ...rulings,
    goldModel(`${type}_claim`, staging.partner.name, claims),
    ...(lines && type !== 'pharmacy' ? [finals, lineModel(staging, type, lines, finals)] : []),
  ];
  const group = { name: type, label: `Transform ${type} claims`, models };
  return { type, group, lines, received: received.table, judged, cycles, finals: finals.table };
}

export function versionGroup(staging: Staging, work: readonly ClaimWork[]): ModelGroup {
  const versions = work.map(({ type, judged }) =>
    judged.select((version) =>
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
    models: [goldModel('claim_version', staging.partner.name, unionOf(GOLD.claim_version, versions))],
  };
}
