// The counts that `check`, `rejects` and the report show. None holds a cell's value.
import type { Bindings, Warehouse } from '../../adapters/warehouse/warehouse';
import { GOLD } from '../../domain/claims/gold';
import type { Release } from '../../domain/claims/release';
import { keysOf, mapValues } from '../../domain/objects';
import { type RejectGroupRow, rejectGroups, type Rejects, valueCounts } from '../../domain/report/queries';
import type { Values } from '../../domain/sql/row';
import { goldOf } from '../claims/current-release';

export interface TableFill {
  readonly table: string;
  readonly rows: number;
  /** For each column, the rows in which it is not NULL. An empty table has no entries. */
  readonly filled: Readonly<Record<string, number>>;
}

export type RejectGroup = Omit<Values<RejectGroupRow>, 'records'> & { readonly records: number };

export async function fillOf(release: Release, warehouse: Warehouse): Promise<TableFill[]> {
  const gold = await goldOf(warehouse, release);
  const found: TableFill[] = [];
  for (const table of keysOf(GOLD)) {
    const rows = release.tables[table]?.rows ?? 0;
    const counts = rows > 0 ? await warehouse.row(valueCounts(table), gold) : {};
    found.push({ table, rows, filled: mapValues(counts, (count) => count ?? 0) });
  }
  return found;
}

/** By file, column and reason, the largest group first. */
export async function groupRejects(rejects: Rejects, silver: Bindings, warehouse: Warehouse): Promise<RejectGroup[]> {
  const groups = await warehouse.rows(rejectGroups(rejects), silver);
  return groups.map((group) => ({ ...group, records: group.records ?? 0 }));
}
