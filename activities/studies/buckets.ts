import { type PipelineContext, refOf, type Table, tableAt } from '../../domain/pipeline/context';
import type { TableRef } from '../../domain/pipeline/tables';
import type { Schema } from '../../domain/sql/kinds';
import type { Relation } from '../../domain/sql/relation';
import { type Row, schemaOf } from '../../domain/sql/row';
import { type Bucketed, bucketsFrom, bucketStarts } from '../../domain/studies/buckets';
import { internalsOf } from '../pipelines/internals';

/** A query takes about ten times its result in memory, and two run side by side. */
const BUCKET_BYTES = 24_000_000;

/** Stores a query bucket by bucket, as a table whose parts are in the order of their keys. */
export function storeInBuckets<R extends Row>(
  name: string,
  bucketed: Bucketed<R>,
  context: PipelineContext,
): Promise<Relation<R> & { readonly rowCount: number }>;
export async function storeInBuckets(
  name: string,
  { weights, query }: Bucketed<Row>,
  context: PipelineContext,
): Promise<Table<Schema>> {
  const starts = await context.rows(bucketStarts(weights, BUCKET_BYTES).orderBy(({ start }) => [start]));
  const queries = bucketsFrom(starts.flatMap(({ start }) => start ?? [])).map(query);
  const parts: TableRef[] = [];
  for (const part of queries) parts.push(refOf(await context.store(`${name}_part`, part)));
  const { warehouse, dataset } = internalsOf(context);
  const columns = schemaOf(queries[0]?.row ?? {});
  return tableAt(await warehouse.combine(name, parts, columns, dataset), columns);
}
