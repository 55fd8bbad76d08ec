import { goldTable, type GoldRow } from '../claims/gold-tables';
import type { Staging } from '../claims/staging';
import { TARGETS } from '../claims/targets';
import { kindOrder } from '../claims/versions/version';
import { keysOf, omit } from '../objects';
import { type AnyRelation, unionOf } from '../sql/relation';
import { conform, type RowOf } from '../sql/row';

export type TracedVersion = Omit<GoldRow<'claim_version'>, 'partner' | 'surrogate_id'>;

/** Every version of the claims that have this id, gold's or the partner's, in the order in which they were made. */
export function versionsOf(id: string): AnyRelation & { readonly row: TracedVersion } {
  const versions = goldTable('claim_version');
  const named = versions.where((version) => version.claim_id.eq(id).or(version.partner_claim_id.eq(id)));
  return versions
    .matching(named, (version, other) => version.claim_id.eq(other.claim_id))
    .select((version) => omit(version, ['partner', 'surrogate_id']))
    .orderBy((version) => [
      version.claim_type,
      version.claim_id,
      version.processed_date.orElse(version.shard),
      version.version.padStart(20, '0'),
      kindOrder({ version_kind: version.kind }),
      version.shard,
      version.file,
      version.record_number,
    ]);
}

const LOST = { claim_id: 'claim key', _shard: 'date', _file: 'text', _record: 'integer' } as const;
export type LostRecord = RowOf<{ shard: 'date'; file: 'text'; record_number: 'integer' }>;

/** Where the rejected records of these claims lie, wherever a record's claim can be read. */
export function rejectedRecordsOf(
  staging: Staging,
  ids: readonly string[],
): AnyRelation & { readonly row: LostRecord } {
  const targets = keysOf(TARGETS).filter((target) => 'claim_id' in TARGETS[target]);
  return unionOf(
    LOST,
    targets.map((target) => staging.rejected(target).select((row) => conform(LOST, row))),
  )
    .where((row) => row.claim_id.isIn(ids))
    .select((row) => ({ shard: row._shard, file: row._file, record_number: row._record }))
    .distinct()
    .orderBy((row) => [row.shard, row.file, row.record_number]);
}
