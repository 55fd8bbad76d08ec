import { listDrop } from '../../adapters/files/drop';
import { outputFormatOf } from '../../adapters/files/output-format';
import { writeTable } from '../../adapters/files/write-table';
import { absoluteUrl } from '../../adapters/storage/urls';
import { parquetScan } from '../../adapters/warehouse/duckdb/database';
import { InputError } from '../../domain/errors';
import { checkLayout } from '../../domain/layout/layout';
import { type PipelineContext, tableAt, tablesReadBy } from '../../domain/pipeline/context';
import { STEP_WATCHER, type Watched } from '../../domain/pipeline/processor';
import type { AnyRelation } from '../../domain/sql/relation';
import { type Row, schemaOf, type Values } from '../../domain/sql/row';
import { INTERNALS, type Internals } from './internals';
import { readTable } from './read-table';

function fail(message: string): never {
  throw new InputError(message);
}

function streamRows<R extends Row>(
  query: AnyRelation & { readonly row: R },
  take: (rows: Values<R>[]) => Promise<void>,
  work: Internals,
): Promise<void>;
async function streamRows(
  query: AnyRelation,
  take: (rows: Values<Row>[]) => Promise<void>,
  { warehouse, database, signal }: Internals,
): Promise<void> {
  const { path, rows } = await warehouse.download(query, tablesReadBy(query));
  if (rows > 0) await database.stream(`SELECT * FROM ${parquetScan([path])}`, signal, take);
}

/** The narrow view of a worker's resources that a pipeline's processors get. */
export function pipelineContext(
  input: unknown,
  work: Internals & Watched,
  warn: (message: string) => void,
): PipelineContext {
  const { warehouse, dataset, signal } = work;
  const unseen = { [INTERNALS]: work, [STEP_WATCHER]: work[STEP_WATCHER] };
  return {
    ...unseen,
    input,
    signal,
    warn,
    fail,
    rows: (query) => warehouse.rows(query, tablesReadBy(query)),
    stream: (query, take) => streamRows(query, take, work),

    async store(name, query) {
      if (!/^[a-z]\w{0,62}$/i.test(name)) fail(`A table cannot be called "${name}". Use letters, digits and _.`);
      return tableAt(await warehouse.materialize({ name, query }, tablesReadBy(query), dataset), schemaOf(query.row));
    },

    async readFile(location, layout) {
      checkLayout(`for ${location}`, layout);
      const [file, ...others] = await listDrop(location);
      if (!file) return fail(`There is no file ${location}.`);
      if (others.length > 0) fail(`${location} holds ${others.length + 1} files, where one is wanted.`);
      const { rows, rejects, warnings } = await readTable('file', file, layout, work);
      warnings.forEach(warn);
      if (rejects.rowCount > 0) {
        warn(`${file.name}: ${rejects.rowCount} of ${rows.rowCount + rejects.rowCount} records were rejected.`);
      }
      return { rows, rejects };
    },

    async writeFile(location, query) {
      const format = outputFormatOf(location);
      return writeTable(query, tablesReadBy(query), { url: absoluteUrl(location), format }, work);
    },
  };
}
