import type { Layout } from '../../../domain/layout/layout';

/** A file with the columns that its layout needs, and any others that the rows name. */
export function delimited({ columns, delimiter = ',' }: Layout, rows: Record<string, string>[]) {
  const needed = Object.entries(columns).flatMap(([name, column]) => (column.optional ? [] : (column.header ?? name)));
  const header = [...new Set([...needed, ...rows.flatMap(Object.keys)])];
  return [header, ...rows.map((row) => header.map((name) => row[name] ?? ''))].map((cells) => cells.join(delimiter));
}
