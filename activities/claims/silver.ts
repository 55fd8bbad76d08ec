import type { Warehouse } from '../../adapters/warehouse/warehouse';
import type { IsoDate } from '../../domain/dates';
import { type Ledger, type Load, loadsInForce, loadsUpTo } from '../../domain/claims/deliveries';
import {
  MEMBER_INDEX,
  MEMBER_INDEX_COLUMNS,
  type MemberIndexState,
  rosterName,
} from '../../domain/claims/member-index';
import { type Partner, rejectsName, silverName } from '../../domain/claims/partner';
import { loadedSchema } from '../../domain/layout/layout';
import { REJECT_FIELDS } from '../../domain/layout/rejects';
import type { TableRef } from '../../domain/pipeline/tables';
import type { Schema } from '../../domain/sql/kinds';

export interface SilverSnapshot {
  readonly ledger: Ledger;
  readonly memberIndex: MemberIndexState | undefined;
  /** By default every delivery counts. */
  readonly shard?: IsoDate;
  /** Whether the rejects include those of files that were refused. */
  readonly withRefused?: boolean;
}

/** Each table that a partner's queries can start from, put together by `assemble` from the loads that make it up. */
export async function silverTables<T>(
  partner: Partner,
  { ledger, memberIndex, shard, withRefused }: SilverSnapshot,
  assemble: (...table: Parameters<Warehouse['union']>) => Promise<T>,
): Promise<Record<string, T>> {
  const refs = (loads: readonly Load[], which: 'rows' | 'rejects'): TableRef[] =>
    loads.flatMap((load) => load[which] ?? []);
  const tables: [string, readonly TableRef[], Schema][] = [
    [MEMBER_INDEX, memberIndex?.imports ?? [], MEMBER_INDEX_COLUMNS],
  ];
  for (const [name, layout] of Object.entries(partner.layouts)) {
    const columns = loadedSchema(layout);
    const loads = loadsInForce(ledger, name, layout, shard);
    const everyLoad = loadsUpTo(ledger, name, shard);
    const rejecting = withRefused ? [...everyLoad, ...ledger.refused.filter((load) => load.layout === name)] : loads;
    tables.push([silverName(name), refs(loads, 'rows'), columns]);
    tables.push([rejectsName(name), refs(rejecting, 'rejects'), { ...columns, ...REJECT_FIELDS }]);
    if (partner.enrolMembersFrom.includes(name)) tables.push([rosterName(name), refs(everyLoad, 'rows'), columns]);
  }
  return Object.fromEntries(
    await Promise.all(tables.map(async (table) => [table[0], await assemble(...table)] as const)),
  );
}
