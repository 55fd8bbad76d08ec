import type { Warehouse } from '../../adapters/warehouse/warehouse';
import {
  MEMBER_INDEX,
  MEMBER_INDEX_COLUMNS,
  MEMBER_INDEX_DATASET as dataset,
  memberIndexEntries,
} from '../../domain/claims/member-index';
import { model } from '../../domain/pipeline/model';
import type { Tables } from '../../domain/pipeline/tables';
import { allOf } from '../../domain/sql/functions';
import type { Relation } from '../../domain/sql/relation';
import { conform, type RowOf } from '../../domain/sql/row';
import { memberIndexOf } from './records';

/** Look-ups read every part, so beyond this many they are written again as one. */
const MAX_PARTS = 16;

type Entry = RowOf<Omit<typeof MEMBER_INDEX_COLUMNS, 'generation'>>;

/** Adds the entries that the index does not hold yet, and gives their number. They may read the index itself. */
export async function appendToMemberIndex<R extends Entry>(
  entries: Relation<R>,
  tables: Tables,
  warehouse: Warehouse,
): Promise<number> {
  let changed = 0;
  await memberIndexOf(warehouse).update(async (state = { format: 1, generation: 0, imports: [] }) => {
    const generation = state.generation + 1;
    const index = await warehouse.combine(MEMBER_INDEX, state.imports, MEMBER_INDEX_COLUMNS, dataset);
    const news = entries
      .without(memberIndexEntries, (row, entry) =>
        allOf(
          row.partner.eq(entry.partner),
          row.partner_member_id.eq(entry.partner_member_id),
          row.patient_id.eq(entry.patient_id),
        ),
      )
      .select((row) => conform(MEMBER_INDEX_COLUMNS, { ...row, generation }));
    const part = await warehouse.materialize(model('import', news), { ...tables, [MEMBER_INDEX]: index }, dataset);
    changed = part.rows;
    if (changed === 0) return state;
    const kept =
      state.imports.length < MAX_PARTS
        ? state.imports
        : [await warehouse.materialize(model('compacted', memberIndexEntries), { [MEMBER_INDEX]: index }, dataset)];
    return { format: 1, generation, imports: [...kept, part] };
  });
  return changed;
}
