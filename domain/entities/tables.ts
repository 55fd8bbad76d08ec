// What an entity's parts hold, and the tables that users see in them.
import { type AnyModel, model } from '../pipeline/model';
import { max } from '../sql/aggregates';
import type { Expr } from '../sql/expr';
import { jsonText, tryCast } from '../sql/functions';
import type { ScalarType } from '../sql/kinds';
import { type Relation, table } from '../sql/relation';
import type { Row, RowOf } from '../sql/row';
import { type Entity, scalarFields } from './entity';
import { leavesOf, type ScalarField, type ScalarName } from './field';

/** Of a key's rows, that of the highest `batch` holds. `bucket` is a hash of the key, which keeps keys out of SQL. */
export const ROW_COLUMNS = {
  key: 'text',
  bucket: 'integer',
  batch: 'integer',
  state: 'text',
  document: 'text',
} as const;
export type StoredRows = Relation<RowOf<typeof ROW_COLUMNS>>;

export const ERROR_COLUMNS = { batch: 'integer', number: 'integer', error: 'text' } as const;

export const rowsOf = (name: string): StoredRows => table(`${name}.rows`, ROW_COLUMNS);
export const errorsOf = (name: string): Relation<RowOf<typeof ERROR_COLUMNS>> => table(`${name}.errors`, ERROR_COLUMNS);

/** A join and not a window, which would have to sort the documents too. */
export function latestOf(rows: StoredRows): StoredRows {
  const newest = rows.groupBy(
    ({ key }) => ({ key }),
    ({ batch }) => ({ batch: max(batch) }),
  );
  return rows.matching(newest, (row, last) => row.key.eq(last.key).and(row.batch.eq(last.batch)));
}

/** The entities that changed after a batch. One that is gone has no document. */
export function changesSince(name: string, batch: number): Relation<Record<'key' | 'document', Expr<'text'>>> {
  const later = rowsOf(name).where((row) => row.batch.gt(batch).and(row.key.substring(1, 1).eq('[')));
  return latestOf(later).select(({ key, document }) => ({ key, document }));
}

export const currentOf = (name: string): StoredRows =>
  latestOf(rowsOf(name)).where(({ document }) => document.isNotNull());

// A decimal stays text, since no one SQL type holds every scale exactly.
const SQL_TYPES: Partial<Record<ScalarName, ScalarType>> = {
  integer: 'integer',
  float: 'float',
  money: 'money',
  boolean: 'boolean',
  date: 'date',
  timestamp: 'timestamp',
};

function typedColumn(document: Expr<'text'>, path: string, { type }: ScalarField): Expr {
  const [text, sqlType] = [jsonText(document, `$.${path}`), SQL_TYPES[type]];
  return sqlType ? tryCast(text, sqlType) : text;
}

export const keyColumns = ({ fields, key }: Entity, document: Expr<'text'>): Expr[] =>
  scalarFields(fields, key).map(([name, field]) => typedColumn(document, name, field));

/** Each single value as a column, and the whole entity, with its lists, as JSON in `_document`. */
export function flatColumns({ fields }: Entity, document: Expr<'text'>): Row {
  const columns = leavesOf(fields).flatMap(({ names, field }) =>
    field.type === 'list' ? [] : [[names.join('_'), typedColumn(document, names.join('.'), field)] as const],
  );
  return { ...Object.fromEntries(columns), _document: document };
}

export function errorColumns(error: Expr<'text'>): Row {
  const text = (name: string): Expr<'text'> => jsonText(error, `$.${name}`);
  return {
    error_timestamp: tryCast(text('error_timestamp'), 'timestamp'),
    error_type: text('error_type'),
    error_message: text('error_message'),
    entity_id: text('entity_id'),
    source: text('source'),
    source_partition: tryCast(text('source_partition'), 'integer'),
    source_offset: tryCast(text('source_offset'), 'integer'),
    raw_key: text('raw_key'),
    raw_data: text('raw_data'),
    raw_encoding: text('raw_encoding'),
  };
}

export const viewsOf = (entity: Entity): AnyModel[] => [
  model(
    `${entity.name}_dimension`,
    currentOf(entity.name).select(({ document }) => flatColumns(entity, document)),
  ),
  model(
    `${entity.name}_errors`,
    errorsOf(entity.name).select(({ error }) => errorColumns(error)),
  ),
];
