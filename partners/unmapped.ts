import type { Column } from '../domain/layout/column';

/**
 * Columns that silver keeps and no mapping reads, named in one text with spaces between. Editions of a public format
 * differ in these, so a file may lack any of them.
 */
export function unmapped(type: Column, names: string): Record<never, Column> {
  const optional = { ...type, optional: true };
  return Object.fromEntries(names.split(/\s+/).flatMap((name) => (name ? [[name, optional]] : [])));
}
