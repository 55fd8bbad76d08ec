import { z } from 'zod';
import { idEntry, IdTable } from '../../domain/batches/id-table';
import { headerOf, type InputRecord } from '../../domain/batches/record';
import type { RecordIds } from '../../domain/batches/router';
import type { BatchRef } from '../../domain/batches/tracker';
import { fingerprint } from '../../domain/fingerprint';
import type { Home } from '../storage/home';

const pageSchema = z.object({ format: z.literal(1), entries: z.string() });

/** A table that has not been used for this long is let go. It is read again if its batch has more records. */
const IDLE_MS = 600_000;

const folderOf = ({ tenant, id }: BatchRef): string => `batches/ids/${tenant}/${fingerprint(id)}`;

interface Known {
  readonly table: IdTable;
  pages: number;
  usedAt: number;
}

/**
 * Which record of a batch holds each id. All validators of a stream append to one log in the home, by creating its
 * next page, so they agree across partitions and after a crash. The log has hashes of the ids, not the ids.
 */
export class IdLog implements RecordIds {
  private readonly batches = new Map<string, Known>();

  constructor(
    private readonly home: Home,
    private readonly tenant: string,
    readonly header: string,
  ) {}

  static async remove(home: Home, ref: BatchRef): Promise<void> {
    for (const path of await home.list(folderOf(ref))) await home.store.remove(home.urlOf(path));
  }

  async duplicates(batchId: string, records: readonly InputRecord[]): Promise<ReadonlySet<InputRecord>> {
    const known = this.knownOf(batchId);
    const own = records.flatMap((record) => {
      const id = headerOf(record, this.header);
      return id?.length ? [{ record, entry: idEntry(id, record) }] : [];
    });
    const nextPage = (): string => `${folderOf({ tenant: this.tenant, id: batchId })}/${known.pages + 1}.json`;
    for (let isWritten = false; !isWritten;) {
      for (let page; (page = await this.home.read(nextPage(), pageSchema)); known.pages++)
        known.table.add(Buffer.from(page.entries, 'base64'));
      const fresh = Buffer.concat(own.map(({ entry }) => entry).filter((entry) => !known.table.holder(entry)));
      if (fresh.length === 0) break;
      isWritten = await this.home.create(nextPage(), { format: 1, entries: fresh.toString('base64') });
      if (isWritten) {
        known.table.add(fresh);
        known.pages++;
      }
    }
    return new Set(own.filter(({ entry }) => !known.table.holder(entry)?.equals(entry)).map(({ record }) => record));
  }

  forget(batchId: string): void {
    this.batches.delete(batchId);
  }

  private knownOf(batchId: string): Known {
    const now = Date.now();
    for (const [id, { usedAt }] of this.batches) if (usedAt < now - IDLE_MS) this.forget(id);
    const known = this.batches.get(batchId) ?? { table: new IdTable(), pages: 0, usedAt: now };
    this.batches.set(batchId, Object.assign(known, { usedAt: now }));
    return known;
  }
}
