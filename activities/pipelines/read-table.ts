import type { DropFile } from '../../adapters/files/drop';
import type { Columns, Layout, LoadedSchema } from '../../domain/layout/layout';
import { loadedSchema } from '../../domain/layout/layout';
import { REJECTS, rejectsOf } from '../../domain/layout/rejects';
import { type Table, tableAt } from '../../domain/pipeline/context';
import { model } from '../../domain/pipeline/model';
import { readDropFile, storeFile } from '../load-file';
import type { Internals } from './internals';

/** A pipeline's file belongs to no delivery, and a shard is never read from the clock. */
const NO_SHARD = '1970-01-01';

export interface TableAndRejects<C extends Columns> {
  readonly rows: Table<LoadedSchema<C>>;
  readonly rejects: Table<typeof REJECTS>;
  readonly warnings: readonly string[];
}

/** Takes one file through the shared reader into the pipeline's dataset. */
export async function readTable<C extends Columns>(
  name: string,
  file: DropFile,
  layout: Layout<C>,
  context: Internals,
): Promise<TableAndRejects<C>> {
  const { dataset, warehouse } = context;
  const reading = { layout, shard: NO_SHARD, scope: `${dataset.owner}/${name}` } as const;
  const read = await readDropFile(file, reading, context);
  const { rows, rejects, warnings } = await storeFile(read, { file, reading, name, dataset }, context);
  const listed = model(`${name}_rejects`, rejectsOf('rejects', name));
  return {
    rows: tableAt(rows, loadedSchema(layout)),
    rejects: tableAt(await warehouse.materialize(listed, { rejects }, dataset), REJECTS),
    warnings,
  };
}
