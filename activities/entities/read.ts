import type { ResultRow } from '../../adapters/warehouse/engine';
import { entitiesOf, findEntity } from '../../domain/entities/built-in';
import { currentOf, errorsOf, keyColumns, viewsOf } from '../../domain/entities/tables';
import type { WorkContext } from '../context';
import { EntityTable } from './entity-table';

/** Takes JSON texts, some at a time. */
export type TakeJson = (texts: string[]) => Promise<void> | void;

export const openTable = (name: string, context: WorkContext): EntityTable =>
  new EntityTable(findEntity(context.config, name), context);

const textsIn = (rows: ResultRow[], column: string): string[] =>
  rows.map((row) => row[column]).filter((text) => typeof text === 'string');

/** The current entities, in the order of their keys. */
export async function readEntities(table: EntityTable, take: TakeJson): Promise<void> {
  await table.stream(
    currentOf(table.entity.name).select(({ key, document }) => ({ key, document })),
    table.bindings(await table.state()),
    (rows) => take(textsIn(rows, 'document')),
    ({ key, document }) => [...keyColumns(table.entity, document), key],
  );
}

/** The error sink, oldest first. */
export async function readErrors(table: EntityTable, take: TakeJson): Promise<void> {
  await table.stream(
    errorsOf(table.entity.name),
    table.bindings(await table.state()),
    (rows) => take(textsIn(rows, 'error')),
    ({ batch, number }) => [batch, number],
  );
}

/** A user's query on every entity's `_dimension` and `_errors`. */
export async function queryEntities(sql: string, context: WorkContext): Promise<ResultRow[]> {
  const tables = entitiesOf(context.config).map((entity) => new EntityTable(entity, context));
  const bindings = await Promise.all(tables.map(async (table) => Object.entries(table.bindings(await table.state()))));
  const views = tables.flatMap(({ entity }) => viewsOf(entity));
  const [rows = []] = await context.warehouse.query([sql], views, Object.fromEntries(bindings.flat()));
  return rows;
}
