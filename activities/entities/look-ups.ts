import { StateIndex } from '../../adapters/entities/state-index';
import type { ChangedRows, StoredStates } from '../../domain/entities/batch';
import type { EntityState } from '../../domain/entities/state';
import { latestOf, rowsOf, type StoredRows } from '../../domain/entities/tables';
import { concat } from '../../domain/sql/functions';
import { bucketOf, type EntityTable } from './entity-table';

/** A short run asks the warehouse for its few keys. Beyond these, building the index is the cheaper. */
const MAX_QUERIES = 16;
const MAX_KEYS_PER_QUERY = 5000;

/** Finds one entity's stored states, batch after batch. */
export class LookUps {
  private built?: { readonly id: string; batch: number; readonly index: StateIndex };
  private queries = 0;

  /** The states as of `state`. */
  async at(table: EntityTable, state: EntityState): Promise<StoredStates> {
    const { built } = this;
    if (built && (built.id !== state.id || built.batch > state.batch || built.index.isWasteful)) this.forget();
    let index = this.built || state.parts.length === 0 ? await this.indexAt(table, state) : undefined;
    const queried = new Map<string, string>();
    const asked = new Set<string>();
    return {
      get: (key) => (index ?? queried).get(key),
      allKeys: async () => (index ??= await this.indexAt(table, state)).keys(),
      fetch: async (keys) => {
        const wanted = index ? [] : keys.filter((key) => !asked.has(key));
        if (wanted.length === 0) return;
        if (++this.queries > MAX_QUERIES || wanted.length > MAX_KEYS_PER_QUERY) {
          index = await this.indexAt(table, state);
          return;
        }
        const rows = rowsOf(table.entity.name).where(({ bucket }) => bucket.isIn(wanted.map(bucketOf)));
        await readStates(table, rows, table.bindings(state), (key, stored) => queried.set(key, stored));
        for (const key of wanted) asked.add(key);
      },
    };
  }

  /** Takes in a batch that has just been stored, which saves reading it back. */
  note(table: EntityTable, state: EntityState, rows: ChangedRows): void {
    if (this.built?.id !== state.id || this.built.batch !== state.batch - 1) return;
    for (const [key, stored] of rows) this.built.index.set(key, stored, table.context.scratch);
    this.built.batch = state.batch;
  }

  private forget(): void {
    this.built?.index.close();
    this.built = undefined;
  }

  /** Reads only the batches that the index lacks, as those of another worker. */
  private async indexAt(table: EntityTable, state: EntityState): Promise<StateIndex> {
    const built = (this.built ??= { id: state.id, batch: 0, index: new StateIndex() });
    if (state.parts.some(({ upTo }) => upTo > built.batch)) {
      const rows = rowsOf(table.entity.name).where(({ batch }) => batch.gt(built.batch));
      await readStates(table, rows, table.bindings(state, built.batch), (key, stored) =>
        built.index.set(key, stored, table.context.scratch),
      );
    }
    built.batch = state.batch;
    return built.index;
  }
}

function readStates(
  table: EntityTable,
  rows: StoredRows,
  tables: ReturnType<EntityTable['bindings']>,
  take: (key: string, stored: string) => unknown,
): Promise<void> {
  const query = latestOf(rows).select(({ key, state, document }) => ({
    key,
    stored: concat(state, '\t', document.orElse('')),
  }));
  return table.stream(query, tables, (some) => {
    for (const { key, stored } of some) if (typeof key === 'string' && typeof stored === 'string') take(key, stored);
  });
}
