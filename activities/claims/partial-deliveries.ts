import type { Warehouse } from '../../adapters/warehouse/warehouse';
import type { Ledger } from '../../domain/claims/deliveries';
import type { Partner } from '../../domain/claims/partner';
import type { IsoDate } from '../../domain/dates';
import { lacksListedFile } from './check-manifests';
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
    const isPartial =
      ledger.refused.some((load) => load.shard === shard) ||
      missingLayouts(partner, shard, ledger.loads).length > 0 ||
      (await lacksListedFile(partner, shard, ledger.loads, warehouse));
    partial += Number(isPartial);
  }
  return partial;
}
