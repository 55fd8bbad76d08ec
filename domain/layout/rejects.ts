import { literal } from '../sql/expr';
import { type Relation, table } from '../sql/relation';
import type { RowOf } from '../sql/row';
import { LINEAGE } from './layout';

/** What a rejected record has beside its layout's columns and its lineage. Only such tables hold raw records. */
export const REJECT_FIELDS = { _column: 'text', _reason: 'text', _raw: 'text' } as const;

/** The one reject format that users see: a row for each rejected record. */
export const REJECTS = {
  layout: 'text',
  shard: 'date',
  file: 'text',
  record_number: 'integer',
  column: 'text',
  reason: 'text',
  raw: 'text',
} as const;

export function rejectsOf(tableName: string, layoutName: string): Relation<RowOf<typeof REJECTS>> {
  return table(tableName, { ...LINEAGE, ...REJECT_FIELDS }).select((row) => ({
    layout: literal('text', layoutName),
    shard: row._shard,
    file: row._file,
    record_number: row._record,
    column: row._column,
    reason: row._reason,
    raw: row._raw,
  }));
}
