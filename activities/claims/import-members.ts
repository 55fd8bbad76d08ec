import { listDrop } from '../../adapters/files/drop';
import {
  MEMBER_INDEX,
  MEMBER_INDEX_COLUMNS,
  MEMBER_INDEX_DATASET as dataset,
  memberIndexEntries,
  memberIndexFile,
} from '../../domain/claims/member-index';
import { InputError } from '../../domain/errors';
import { loadedSchema } from '../../domain/layout/layout';
import { rejectsOf } from '../../domain/layout/rejects';
import { model } from '../../domain/pipeline/model';
import { countDistinct, max, min } from '../../domain/sql/aggregates';
import { allOf } from '../../domain/sql/functions';
import { table } from '../../domain/sql/relation';
import { conform } from '../../domain/sql/row';
import type { WorkContext } from '../context';
import { type LoadedFile, readDropFile, storeFile } from '../load-file';
import { memberIndexOf } from './records';

/** Look-ups read every part, so beyond this many they are written again as one. */
const MAX_PARTS = 16;

const members = table('file', loadedSchema(memberIndexFile)).groupBy(
  ({ partner, partner_member_id }) => ({ partner, partner_member_id }),
  (row) => ({
    patient_id: min(row.patient_id),
    patients: countDistinct(row.patient_id),
    first: min(row._record),
    last: max(row._record),
  }),
);

/** A wrong link shows one patient another's claims, so a file with any fault is refused whole. */
async function refuseFaults(name: string, loaded: LoadedFile, { warehouse }: WorkContext): Promise<void> {
  const tables = { file: loaded.rows, rejects: loaded.rejects };
  const rejects = await warehouse.rows(
    rejectsOf('rejects', name).orderBy((row) => [row.record_number], 5),
    tables,
  );
  const conflicts = await warehouse.rows(
    members.where((row) => row.patients.gt(1)).orderBy((row) => [row.first], 5),
    tables,
  );
  const faults = [
    ...rejects.map(
      ({ record_number, column, reason }) => `record ${record_number}${column ? `, column ${column}` : ''}: ${reason}`,
    ),
    ...conflicts.map(({ first, last }) => `between records ${first} and ${last}, one member has different patient ids`),
  ];
  if (faults.length > 0) throw new InputError([`${name}: nothing was imported.`, ...faults].join('\n- '));
}

export async function importMembers(
  location: string,
  context: WorkContext,
): Promise<{ read: number; changed: number }> {
  const { warehouse } = context;
  const [file, ...others] = await listDrop(location);
  if (!file || others.length > 0) throw new InputError(`${location} is not one file.`);
  const reading = { layout: memberIndexFile, shard: '1970-01-01', scope: MEMBER_INDEX } as const;
  const loaded = await storeFile(
    await readDropFile(file, reading, context),
    { file, reading, name: 'file', dataset },
    context,
  );
  await refuseFaults(file.name, loaded, context);

  let changed = 0;
  await memberIndexOf(warehouse).update(async (state = { format: 1, generation: 0, imports: [] }) => {
    const generation = state.generation + 1;
    const index = await warehouse.combine(MEMBER_INDEX, state.imports, MEMBER_INDEX_COLUMNS, dataset);
    const news = members
      .without(memberIndexEntries, (row, entry) =>
        allOf(
          row.partner.eq(entry.partner),
          row.partner_member_id.eq(entry.partner_member_id),
          row.patient_id.eq(entry.patient_id),
        ),
      )
      .select((row) => conform(MEMBER_INDEX_COLUMNS, { ...row, generation }));
    const part = await warehouse.materialize(
      model('import', news),
      { file: loaded.rows, [MEMBER_INDEX]: index },
      dataset,
    );
    changed = part.rows;
    if (changed === 0) return state;
    const kept =
      state.imports.length < MAX_PARTS
        ? state.imports
        : [await warehouse.materialize(model('compacted', memberIndexEntries), { [MEMBER_INDEX]: index }, dataset)];
    return { format: 1, generation, imports: [...kept, part] };
  });
  return { read: loaded.account.read, changed };
}
