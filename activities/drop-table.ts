import type { Warehouse } from '../adapters/warehouse/warehouse';
import { storedTableSchema, type TableRef } from '../domain/pipeline/tables';

/** Deletes a table that served one piece of work, with its parts: it is a copy of people's data that nothing reads again. */
export async function dropTable({ url }: Pick<TableRef, 'url'>, { home, engine, attempt }: Warehouse): Promise<void> {
  const stored = await home.read(url, storedTableSchema);
  // The description goes first, so that no later run takes a table without parts for finished work.
  await home.store.remove(home.urlOf(url));
  await engine.remove(stored?.parts ?? [], attempt);
}
