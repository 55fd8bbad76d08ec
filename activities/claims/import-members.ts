import { listDrop } from '../../adapters/files/drop';
import { MEMBER_INDEX, MEMBER_INDEX_DATASET as dataset, memberIndexFile } from '../../domain/claims/member-index';
import { InputError } from '../../domain/errors';
import { loadedSchema } from '../../domain/layout/layout';
import { rejectsOf } from '../../domain/layout/rejects';
import { countDistinct, max, min } from '../../domain/sql/aggregates';
import { table } from '../../domain/sql/relation';
import type { WorkContext } from '../context';
import { type LoadedFile, readDropFile, storeFile } from '../load-file';
import { appendToMemberIndex } from './append-members';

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

  return { read: loaded.account.read, changed: await appendToMemberIndex(members, { file: loaded.rows }, warehouse) };
}
