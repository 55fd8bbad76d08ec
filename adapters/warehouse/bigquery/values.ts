// BigQuery's results, in the form that DuckDB gives them.
import { z } from 'zod';
import { type Json, ownValue } from '../../../domain/objects';
import type { Kind, Schema } from '../../../domain/sql/kinds';
import type { ResultRow } from '../engine';

export interface Field {
  readonly name: string;
  readonly type: string;
  readonly mode?: string | null;
  readonly fields?: readonly Field[] | null;
}

export const fieldSchema: z.ZodType<Field> = z.lazy(() =>
  z.object({ name: z.string(), type: z.string(), mode: z.string().nullish(), fields: z.array(fieldSchema).nullish() }),
);

export const pageSchema = z.object({
  schema: z.object({ fields: z.array(fieldSchema) }),
  rows: z.array(z.unknown()).nullish(),
  pageToken: z.string().nullish(),
});
export type Page = z.infer<typeof pageSchema>;

// A cell is `{ v }` and a record is `{ f: cells }`. There are too many of them to parse each with a schema.
const inner = (value: unknown, key: 'v' | 'f'): unknown =>
  typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;
const listIn = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

/** NUMERIC keeps no scale. Where the kind is not known, cents are the likeliest. */
function padded(decimal: string, kind: Kind | undefined): string {
  const [whole, fraction = ''] = decimal.split('.');
  return `${whole}.${fraction.replace(/0+$/, '').padEnd(kind === 'decimal' ? 6 : 2, '0')}`;
}

function timestampOf(microseconds: string): string {
  const fraction = ((BigInt(microseconds) % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const second = new Date(Number((BigInt(microseconds) - fraction) / 1000n)).toISOString().slice(0, 19);
  return `${second.replace('T', ' ')}${`.${String(fraction).padStart(6, '0')}`.replace(/\.?0*$/, '')}`;
}

function valueOf(value: unknown, field: Field, kind?: Kind): Json {
  if (field.mode === 'REPEATED') {
    // BigQuery has no NULL list in a result, and `listOf` never makes an empty one.
    const items = listIn(value).map((item) => valueOf(inner(item, 'v'), { ...field, mode: 'NULLABLE' }));
    return items.length > 0 ? items : null;
  }
  if (value === null || value === undefined) return null;
  if (typeof value !== 'string') return field.fields ? recordOf(value, field.fields) : JSON.stringify(value);
  switch (field.type) {
    case 'INTEGER':
    case 'INT64':
      return Number.isSafeInteger(Number(value)) ? Number(value) : value;
    case 'FLOAT':
    case 'FLOAT64':
      return Number.isFinite(Number(value)) ? Number(value) : value;
    case 'BOOLEAN':
    case 'BOOL':
      return value === 'true';
    case 'NUMERIC':
    case 'BIGNUMERIC':
      return padded(value, kind);
    case 'TIMESTAMP':
      return timestampOf(value);
    default:
      return value;
  }
}

function recordOf(record: unknown, fields: readonly Field[], columns: Schema = {}): ResultRow {
  const cells = listIn(inner(record, 'f'));
  return Object.fromEntries(
    fields.map((field, index) => [field.name, valueOf(inner(cells[index], 'v'), field, ownValue(columns, field.name))]),
  );
}

export function rowsOf({ schema, rows }: Page, columns?: Schema): ResultRow[] {
  return (rows ?? []).map((row) => recordOf(row, schema.fields, columns));
}
