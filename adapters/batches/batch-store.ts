import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { type Batch, batchSchema, type Change, changeBatch, noSuchBatch } from '../../domain/batches/batch';
import type { BatchRef } from '../../domain/batches/tracker';
import { compareText } from '../../domain/objects';
import type { Home } from '../storage/home';
import { VersionedRecord } from '../storage/versioned-record';

const tenantSchema = z.object({ format: z.literal(1), uuid: z.string() });
const storedSchema = z.object({ format: z.literal(1), batch: batchSchema });
type Stored = z.infer<typeof storedSchema>;

const TENANTS = 'batches/tenants';
const VERSION_FILE = /\/([^/]+)\/\d+\.json$/;
/** An id comes from a record's header and becomes a path, so nothing but the ids made here is looked up. */
const BATCH_ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const FILES_AT_ONCE = 32;

export const newBatchId = (): string => randomUUID();

const folderOf = (tenant: string): string => `batches/states/${tenant}`;

async function mapInGroups<T, R>(items: readonly T[], convert: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += FILES_AT_ONCE)
    results.push(...(await Promise.all(items.slice(start, start + FILES_AT_ONCE).map(convert))));
  return results;
}

/**
 * Tenants and their batches, in the home. Each change of a batch is a new version, and that version is also its
 * notification, so the two cannot differ. A marker beside it says that it has been sent.
 */
export class BatchStore {
  /** By tenant, the versions that the last listing read. A version never changes. */
  private readonly listed = new Map<string, Map<string, Batch | undefined>>();

  constructor(private readonly home: Home) {}

  async tenants(): Promise<string[]> {
    const paths = await this.home.list(TENANTS);
    return paths.flatMap((path) => /\/([^/.]+)\.json$/.exec(path)?.[1] ?? []);
  }

  tenant(tenant: string): Promise<{ uuid: string } | undefined> {
    return this.home.read(`${TENANTS}/${tenant}.json`, tenantSchema);
  }

  createTenant(tenant: string): Promise<boolean> {
    return this.home.create(`${TENANTS}/${tenant}.json`, { format: 1, uuid: randomUUID() });
  }

  /** The tenant goes last, so that a deletion that was cut short can be asked for again. */
  async deleteTenant(tenant: string): Promise<void> {
    const remove = (path: string): Promise<void> => this.home.store.remove(this.home.urlOf(path));
    await mapInGroups(await this.home.list(folderOf(tenant)), remove);
    await remove(`${TENANTS}/${tenant}.json`);
    this.listed.delete(tenant);
  }

  async bytesOf(tenant: string): Promise<number> {
    const files = await this.home.store.list(this.home.urlOf(folderOf(tenant)));
    return files.reduce((sum, { size }) => sum + size, 0);
  }

  /** Oldest first. */
  async list(tenant: string): Promise<Batch[]> {
    const paths = (await this.home.list(folderOf(tenant))).filter((path) => VERSION_FILE.test(path)).sort(compareText);
    const newest = new Map(paths.map((path) => [VERSION_FILE.exec(path)?.[1], path]));
    const known = this.listed.get(tenant);
    const read = await mapInGroups([...newest.values()], async (path) => {
      return [path, known?.get(path) ?? (await this.home.read(path, storedSchema))?.batch] as const;
    });
    this.listed.set(tenant, new Map(read));
    return read
      .flatMap(([, batch]) => batch ?? [])
      .sort((left, right) => compareText(left.startDate, right.startDate) || compareText(left.id, right.id));
  }

  async get(ref: BatchRef): Promise<Batch | undefined> {
    return BATCH_ID.test(ref.id) ? (await this.record(ref).latest())?.value.batch : undefined;
  }

  async create(tenant: string, batch: Batch): Promise<Batch> {
    await this.home.create(this.record({ tenant, id: batch.id }).pathOf(1), { format: 1, batch });
    return batch;
  }

  async change(ref: BatchRef, change: Change, isValidating: boolean): Promise<Batch> {
    const { value } = await this.record(ref).update((stored) => {
      if (!stored) throw noSuchBatch(ref.tenant, ref.id);
      return { format: 1, batch: changeBatch(stored.batch, change, isValidating, new Date()) };
    });
    return value.batch;
  }

  /** Every state that the batch has been in, in order. */
  async history(ref: BatchRef): Promise<Batch[]> {
    const record = this.record(ref);
    const versions = await mapInGroups(await record.versions(), (version) => record.at(version));
    return versions.flatMap((stored) => stored?.batch ?? []);
  }

  /** Hands `send` each state that it has not had yet, in order. */
  async announce(ref: BatchRef, send: (batch: Batch) => Promise<void>): Promise<void> {
    const record = this.record(ref);
    for (const version of await record.versions()) {
      const marker = `${record.pathOf(version)}.sent`;
      const stored = (await this.home.store.stat(this.home.urlOf(marker))) ? undefined : await record.at(version);
      if (!stored) continue;
      await send(stored.batch);
      await this.home.create(marker, { format: 1 });
    }
  }

  private record({ tenant, id }: BatchRef): VersionedRecord<Stored> {
    return new VersionedRecord(this.home, `${folderOf(tenant)}/${id}`, storedSchema);
  }
}
