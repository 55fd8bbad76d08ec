// Most claim files are flat: each record is a line, and repeats its header. Their headers and lines can be read together.
import { type Relation, unionOf } from '../sql/relation';
import { columnOf, conform, type Row } from '../sql/row';
import { shapeOf } from '../sql/slots';
import { type MedicalType, STAGING, TARGETS } from './targets';
import type { Transformer } from './transformer';

const ALIKE = ['claim_id', 'version', 'version_kind', 'when'];
const LINE_PREFIX = '_line_';

/** Names a line's fields so that they can stand in one row with its header's. */
export const asLineFields = <T>(fields: Readonly<Record<string, T>>): Record<string, T> =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [LINE_PREFIX + name, value]));

/** The line's fields of a row of `flatClaims`. */
export function lineIn(row: Row): Row {
  return Object.fromEntries(
    Object.entries(row).flatMap(([name, value]) =>
      name.startsWith(LINE_PREFIX) ? [[name.slice(LINE_PREFIX.length), value]] : [],
    ),
  );
}

export function withoutLine<R extends Row>(row: R): R;
export function withoutLine(row: Row): Row {
  return Object.fromEntries(Object.entries(row).filter(([name]) => !name.startsWith(LINE_PREFIX)));
}

function together({ oneToOne: header }: Transformer, { oneToOne: line }: Transformer): Relation<Row> | undefined {
  if (!header || header.source !== line?.source) return undefined;
  const shapesOf = (row: Row): string => ALIKE.map((name) => row[name] && shapeOf(row[name].fragment)).join();
  if (shapesOf(header.row) !== shapesOf(line.row)) return undefined;
  return header.source
    .select(() => ({ ...header.row, ...asLineFields(line.row) }))
    .where((row) => columnOf(row, 'when', 'boolean'));
}

/** A row for each line with its header's fields, if every header and every line is mapped from such a record. */
export function flatClaims(transformers: readonly Transformer[], type: MedicalType): Relation<Row> | undefined {
  const [headers = [], lines = []] = [`${type}_claim`, `${type}_line`].map((name) =>
    transformers.filter(({ target }) => target === name),
  );
  const pairs = headers.flatMap((header, index) => (lines[index] && together(header, lines[index])) ?? []);
  if (pairs.length !== headers.length || pairs.length !== lines.length) return undefined;
  const schema = { ...TARGETS[`${type}_claim`], ...STAGING, ...asLineFields(TARGETS[`${type}_line`]) };
  return unionOf(
    schema,
    pairs.map((rows) => rows.select((row) => conform(schema, row))),
  );
}
