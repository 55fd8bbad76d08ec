import type { Warehouse } from '../../adapters/warehouse/warehouse';
import type { Ledger } from '../../domain/claims/deliveries';
import type { Partner } from '../../domain/claims/partner';
import type { IsoDate } from '../../domain/dates';
import { checkManifests } from './check-manifests';
import { missingLayouts } from './record-deliveries';

/** How many deliveries up to a date have a file that was refused, or lack one that is required or listed. */
export async function partialDeliveries(
  partner: Partner,
  ledger: Ledger,
  upTo: IsoDate,
  warehouse: Warehouse,
): Promise<number> {
  const shards = new Set(
    [...ledger.loads, ...ledger.refused].map(({ shard }) => shard).filter((shard) => shard <= upTo),
  );
  let partial = 0;
  for (const shard of shards) {
    const delivery = ledger.loads.filter((load) => load.shard === shard);
    const { missing } = await checkManifests(partner, delivery, { loads: ledger.loads, strangers: [] }, warehouse);
    const isRefused = ledger.refused.some((load) => load.shard === shard);
    partial += Number(isRefused || missing.length > 0 || missingLayouts(partner, shard, delivery).length > 0);
  }
  return partial;
}
