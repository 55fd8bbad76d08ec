import type { Scratch } from '../storage/scratch';
import { SpillFile } from './spill-file';

const IN_MEMORY_BYTES = 256 << 20;
/** One Map holds at most 2^24 entries. */
const MAP_ENTRIES = 8_000_000;
/** A slot in memory starts with its room and its state's length. */
const HEAD_BYTES = 8;
/** So that a state which grows a little keeps its slot. */
const SPARE_BYTES = 48;

/**
 * A worker's own copy of every key's latest state, which it can always build again from the parts. States are bytes in
 * one buffer, which the garbage collector need not visit, and beyond a limit in a file.
 */
export class StateIndex {
  /** Where a state's slot is in memory or, as -1 - position, where it is in the file. */
  private readonly maps = [new Map<string, number>()];
  private memory = Buffer.alloc(0);
  private filled = 0;
  private spill?: SpillFile;
  private outdated = 0;

  constructor(private readonly memoryLimit = IN_MEMORY_BYTES) {}

  /** Most of what it holds is states that have been replaced. */
  get isWasteful(): boolean {
    return this.outdated > 4 * this.maps.reduce((sum, map) => sum + map.size, 0);
  }

  *keys(): Generator<string> {
    for (const map of this.maps) yield* map.keys();
  }

  get(key: string): string | undefined {
    const place = this.placeOf(key);
    if (place === undefined) return undefined;
    if (place < 0) return this.spill?.read(-1 - place);
    const start = place + HEAD_BYTES;
    return this.memory.toString('utf8', start, start + this.memory.readUInt32LE(place + 4));
  }

  set(key: string, state: string, scratch: Scratch): void {
    const length = Buffer.byteLength(state);
    const before = this.placeOf(key);
    const stays = before !== undefined && before >= 0 && length <= this.memory.readUInt32LE(before);
    const slot = stays ? before : this.newSlot(length + SPARE_BYTES);
    if (slot !== undefined) this.memory.writeUInt32LE(this.memory.write(state, slot + HEAD_BYTES, length), slot + 4);
    if (stays) return;
    if (before !== undefined) this.outdated++;
    let map = this.maps.find((one) => (before === undefined ? one.size < MAP_ENTRIES : one.has(key)));
    if (!map) this.maps.push((map = new Map<string, number>()));
    map.set(key, slot ?? -1 - (this.spill ??= new SpillFile(scratch)).append(state));
  }

  close(): void {
    this.spill?.close();
    this.spill = undefined;
  }

  private placeOf(key: string): number | undefined {
    for (const map of this.maps) {
      const place = map.get(key);
      if (place !== undefined) return place;
    }
    return undefined;
  }

  private newSlot(room: number): number | undefined {
    const [slot, end] = [this.filled, this.filled + HEAD_BYTES + room];
    if (end > this.memoryLimit) return undefined;
    if (end > this.memory.length) {
      const larger = Buffer.allocUnsafeSlow(Math.min(end * 4, this.memoryLimit));
      this.memory.copy(larger, 0, 0, slot);
      this.memory = larger;
    }
    this.memory.writeUInt32LE(room, slot);
    this.filled = end;
    return slot;
  }
}
