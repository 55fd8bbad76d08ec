// What a dry run shows, as counts.
import { type Partner, rejectsName } from '../../domain/claims/partner';
import { GOLD } from '../../domain/claims/gold';
import { goldTable } from '../../domain/claims/gold-tables';
import type { Release } from '../../domain/claims/release';
import { rejectsOf } from '../../domain/layout/rejects';
import { keysOf, mapValues } from '../../domain/objects';
import { count, min } from '../../domain/sql/aggregates';
import type { Relation } from '../../domain/sql/relation';
import type { Row } from '../../domain/sql/row';
import { currentSilver } from '../claims/query';
import type { WorkContext } from '../context';

export interface RejectGroup {
  readonly layout: string;
  readonly file: string;
  readonly column: string | null;
  readonly reason: string;
  readonly records: number;
  readonly firstRecord: number;
}

export interface Fullness {
  readonly table: string;
  readonly rows: number;
  /** For each column, the rows in which it is not NULL. */
  readonly filled: Readonly<Record<string, number>>;
}

export async function rejectGroups(partner: Partner, context: WorkContext): Promise<RejectGroup[]> {
  const tables = await currentSilver(partner, {}, context);
  const groups: RejectGroup[] = [];
  for (const layout of Object.keys(partner.layouts)) {
    const query = rejectsOf(rejectsName(layout), layout)
      .groupBy(
        ({ file, column, reason }) => ({ file, column, reason }),
        (row) => ({ records: count(), first: min(row.record_number) }),
      )
      .orderBy((row) => [row.file, row.first]);
    for (const { file, column, reason, records, first } of await context.warehouse.rows(query, tables))
      groups.push({
        layout,
        file: file ?? '',
        column,
        reason: reason ?? '',
        records: records ?? 0,
        firstRecord: first ?? 0,
      });
  }
  return groups;
}

export async function fullnessOf({ tables }: Release, { warehouse }: WorkContext): Promise<Fullness[]> {
  const found: Fullness[] = [];
  for (const name of keysOf(GOLD)) {
    const gold: Relation<Row> = goldTable(name);
    const counts = await warehouse.row(
      gold.groupBy(
        () => ({}),
        (row) => mapValues(row, (column) => count(column)),
      ),
      tables,
    );
    found.push({ table: name, rows: tables[name]?.rows ?? 0, filled: mapValues(counts, Number) });
  }
  return found;
}
