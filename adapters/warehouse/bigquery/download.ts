import { appendFile, rm } from 'node:fs/promises';
import { ownValue } from '../../../domain/objects';
import { duckdbDialect } from '../../../domain/sql/dialects/duckdb';
import { type Schema, storedType } from '../../../domain/sql/kinds';
import { type Database, pathToRead } from '../duckdb/database';
import type { Attempt } from '../engine';
import type { Jobs } from './jobs';
import { type Field, rowsOf } from './values';

const { quoteIdentifier, quoteText, types } = duckdbDialect;

/** For what lies inside a list or a struct, whose kinds are not known. */
const INNER_TYPES: Readonly<Record<string, string>> = {
  INTEGER: types.integer,
  FLOAT: types.float,
  BOOLEAN: types.boolean,
  NUMERIC: 'DECIMAL(38,9)',
  DATE: types.date,
  TIMESTAMP: types.timestamp,
};

function innerType({ type, mode, fields }: Field): string {
  const members = fields?.map((field) => `${quoteIdentifier(field.name)} ${innerType(field)}`);
  const item = members?.length ? `STRUCT(${members.join(', ')})` : (ownValue(INNER_TYPES, type) ?? types.text);
  return mode === 'REPEATED' ? `${item}[]` : item;
}

/** Pages through a result, holding one page in memory, and has the worker's DuckDB turn it into Parquet. */
export async function download(
  sql: string,
  columns: Schema,
  { jobs, database }: { readonly jobs: Jobs; readonly database: Database },
  { scratch, signal }: Attempt,
): Promise<{ path: string; rows: number }> {
  const lines = scratch.path('jsonl');
  let fields: readonly Field[] = [];
  for await (const page of jobs.pages(sql)) {
    fields = page.schema.fields;
    const text = rowsOf(page, columns).map((row) => `${JSON.stringify(row)}\n`);
    await appendFile(lines, text.join(''), { mode: 0o600 });
  }
  const typed = fields.map((field) => {
    const type = storedType(ownValue(columns, field.name) ?? 'nested');
    return `${quoteText(field.name)}: ${quoteText(type === 'nested' ? innerType(field) : types[type])}`;
  });
  const source = `read_json(${pathToRead(lines)}, format = 'newline_delimited', hive_partitioning = false, columns = {${typed.join(', ')}})`;
  const path = scratch.path('parquet');
  const rows = await database.copy(`SELECT * FROM ${source}`, path, signal);
  await rm(lines);
  return { path, rows };
}
