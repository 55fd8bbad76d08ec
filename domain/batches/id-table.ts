import { hash } from 'node:crypto';
import type { Position } from './record';

/** An entry is the first 12 bytes of the SHA-256 of a record's id, then its partition plus one, then its offset. */
const ENTRY_BYTES = 24;
const HASH_BYTES = 12;
const OFFSET_AT = 16;
const FIRST_SLOTS = 256;
const FULLEST = 0.75;

export function idEntry(id: Buffer | string, { partition, offset }: Position): Buffer {
  const entry = hash('sha256', id, 'buffer').subarray(0, ENTRY_BYTES);
  entry.writeUInt32BE(partition + 1, HASH_BYTES);
  entry.writeBigUInt64BE(BigInt(offset), OFFSET_AT);
  return entry;
}

/** The first entry for each id. It is one flat hash table, since a Map of ten million strings would fill Node's heap. */
export class IdTable {
  private slots = Buffer.alloc(FIRST_SLOTS * ENTRY_BYTES);
  private size = 0;

  /** The entry that holds this one's id, if any does. */
  holder(entry: Buffer): Buffer | undefined {
    const at = this.slotOf(entry, 0);
    return this.isEmpty(at) ? undefined : this.slots.subarray(at, at + ENTRY_BYTES);
  }

  /** Adds entries that lie end to end. One whose id is held already is passed over. */
  add(entries: Buffer): void {
    for (let from = 0; from < entries.length; from += ENTRY_BYTES) {
      if (entries.readUInt32BE(from + HASH_BYTES) === 0) continue;
      const at = this.slotOf(entries, from);
      if (!this.isEmpty(at)) continue;
      entries.copy(this.slots, at, from, from + ENTRY_BYTES);
      if (++this.size * ENTRY_BYTES > this.slots.length * FULLEST) this.grow();
    }
  }

  private grow(): void {
    const old = this.slots;
    this.slots = Buffer.alloc(old.length * 2);
    this.size = 0;
    this.add(old);
  }

  private isEmpty(at: number): boolean {
    return this.slots.readUInt32BE(at + HASH_BYTES) === 0;
  }

  private slotOf(entries: Buffer, from: number): number {
    const { slots } = this;
    const start = entries.readUInt32BE(from);
    const holdsId = (at: number): boolean =>
      slots.readUInt32BE(at) === start && slots.compare(entries, from, from + HASH_BYTES, at, at + HASH_BYTES) === 0;
    let at = (start * ENTRY_BYTES) % slots.length;
    while (!this.isEmpty(at) && !holdsId(at)) at = (at + ENTRY_BYTES) % slots.length;
    return at;
  }
}
