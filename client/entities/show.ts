import { once } from 'node:events';
import type { WorkContext } from '../../activities/context';
import type { EntityTable } from '../../activities/entities/entity-table';
import { openTable, queryEntities, readEntities, readErrors } from '../../activities/entities/read';
import { outputFormatOf } from '../../adapters/files/output-format';
import { writeTable } from '../../adapters/files/write-table';
import { absoluteUrl } from '../../adapters/storage/urls';
import { entitiesOf } from '../../domain/entities/built-in';
import { listed } from '../../domain/entities/entity';
import { currentOf, errorColumns, errorsOf, flatColumns } from '../../domain/entities/tables';
import { UsageError } from '../../domain/errors';
import { omit, total } from '../../domain/objects';
import type { AnyRelation } from '../../domain/sql/relation';
import type { Row } from '../../domain/sql/row';
import { type Invocation, printRows } from '../command';
import { withContext } from '../execute';
import { counted, rowsAsText } from '../text';

export interface ShowFlags {
  readonly errors?: boolean;
  readonly to?: string;
}

const ROWS_SHOWN = 50;

async function list({ print }: Invocation, context: WorkContext): Promise<void> {
  const rows = await Promise.all(
    entitiesOf(context.config).map(async ({ name }) => {
      const { entities, errorParts } = await openTable(name, context).state();
      return { name, entities, errors: total(errorParts.map(({ rows }) => rows)) };
    }),
  );
  print(rows, rowsAsText(rows));
}

/** Written as it is read, since the array may be larger than memory. */
async function printArray(table: EntityTable, { errors }: ShowFlags): Promise<void> {
  let separator = '[';
  await (errors ? readErrors : readEntities)(table, async (texts) => {
    if (texts.length === 0 || process.stdout.destroyed) return;
    if (!process.stdout.write(separator + texts.join(','))) await once(process.stdout, 'drain').catch(() => undefined);
    separator = ',';
  });
  process.stdout.write(separator === '[' ? '[]\n' : ']\n');
}

/** The first rows, for a person to read. */
function preview({ entity }: EntityTable, { errors }: ShowFlags): AnyRelation {
  if (errors) {
    return errorsOf(entity.name)
      .select(({ error }) => omit(errorColumns(error), ['raw_key', 'raw_data', 'raw_encoding']))
      .orderBy(
        ({ error_timestamp, source, source_offset }) => present(error_timestamp, source, source_offset),
        ROWS_SHOWN,
      );
  }
  return currentOf(entity.name)
    .select(({ document }) => omit(flatColumns(entity, document), ['_document']))
    .orderBy((row) => present(...listed(entity.key).map((name) => row[name])), ROWS_SHOWN);
}

const present = <T>(...values: (T | undefined)[]): T[] => values.filter((value) => value !== undefined);

async function printPreview({ print, say }: Invocation, table: EntityTable, flags: ShowFlags): Promise<void> {
  const { warehouse } = table.context;
  const sql = await warehouse.sqlOf(preview(table, flags), table.bindings(await table.state()));
  const rows = await warehouse.engine.read(sql, warehouse.attempt);
  print(rows, rowsAsText(rows));
  if (rows.length === ROWS_SHOWN) say(`These are the first ${ROWS_SHOWN}. --json prints all.`);
  else if (flags.errors && rows.length > 0) say('--json adds the raw events.');
}

async function writeFile({ print }: Invocation, table: EntityTable, { errors }: ShowFlags, to: string): Promise<void> {
  const format = outputFormatOf(to);
  const { entity, context } = table;
  const rowsToWrite = errors
    ? errorsOf(entity.name).select(({ error }): Row => errorColumns(error))
    : currentOf(entity.name).select(({ document }) => flatColumns(entity, document));
  const url = absoluteUrl(to);
  const rows = await writeTable(rowsToWrite, table.bindings(await table.state()), { url, format }, context);
  print({ to: url, rows }, `Wrote ${counted(rows, 'row')} to ${url}`);
}

export function show(invocation: Invocation, name: string | undefined, flags: ShowFlags): Promise<void> {
  return withContext(invocation, async (context) => {
    const table = name === undefined ? undefined : openTable(name, context);
    if (!table && (flags.errors || flags.to)) throw new UsageError('Name an entity: burnish entities member …');
    if (!table) return list(invocation, context);
    if (flags.to) return writeFile(invocation, table, flags, flags.to);
    return invocation.flags.json ? printArray(table, flags) : printPreview(invocation, table, flags);
  });
}

export async function query(invocation: Invocation, sql: string): Promise<void> {
  printRows(invocation, await withContext(invocation, (context) => queryEntities(sql, context)));
}
