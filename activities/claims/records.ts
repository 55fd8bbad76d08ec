// Where the claims job keeps its small, changing records.
import type { VersionedRecord } from '../../adapters/storage/versioned-record';
import type { Warehouse } from '../../adapters/warehouse/warehouse';
import { type Ledger, ledgerSchema } from '../../domain/claims/deliveries';
import { MEMBER_INDEX_DATASET, type MemberIndexState, memberIndexStateSchema } from '../../domain/claims/member-index';
import type { Partner } from '../../domain/claims/partner';
import { type Release, releaseSchema } from '../../domain/claims/release';
import { goldDataset, silverDataset } from '../../domain/claims/requests';

export function ledgerOf(warehouse: Warehouse, partner: Partner, project: string): VersionedRecord<Ledger> {
  return warehouse.record(silverDataset(partner, project), 'deliveries', ledgerSchema);
}

/** The latest version is the current release. Creating the next one is what publishes. */
export function releasesOf(warehouse: Warehouse, partner: Partner, project: string): VersionedRecord<Release> {
  return warehouse.record(goldDataset(partner, project), 'releases', releaseSchema);
}

/** Would-be releases that the reconciliation or a check stopped, kept for the report. */
export function stoppedReleasesOf(warehouse: Warehouse, partner: Partner, project: string): VersionedRecord<Release> {
  return warehouse.record(goldDataset(partner, project), 'stopped', releaseSchema);
}

export function memberIndexOf(warehouse: Warehouse): VersionedRecord<MemberIndexState> {
  return warehouse.record(MEMBER_INDEX_DATASET, 'state', memberIndexStateSchema);
}
