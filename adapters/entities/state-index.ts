import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import type { Scratch } from '../storage/scratch';

const IN_MEMORY_CHARACTERS = 192 << 20;
const PAGE_BYTES = 4 << 20;
/** One Map holds at most 2^24 entries. */
const MAP_ENTRIES = 8_000_000;
const LENGTH_BYTES = 4;
const USUAL_BYTES = 1024;

/**
 * A worker's own copy of every key's latest state, which it can always build again from the parts. States are held in
 * memory up to a limit, and beyond it in a file that has no name, so that nothing is left when the process ends.
 */
export class StateIndex {
  /** A state, or where in the file it is. */
  private readonly maps = [new Map<string, string | number>()];
  private characters = 0;
  private file?: number;
  private written = 0;
  private page = Buffer.alloc(0);
  private filled = 0;
  private outdated = 0;

  constructor(private readonly memoryLimit = IN_MEMORY_CHARACTERS) {}

  /** Most of the file is states that have been replaced. */
  get isWasteful(): boolean {
    return this.outdated > 4 * this.maps.reduce((sum, map) => sum + map.size, 0);
  }

  *keys(): Generator<string> {
    for (const map of this.maps) yield* map.keys();
  }

  get(key: string): string | undefined {
    for (const map of this.maps) {
      const held = map.get(key);
      if (held !== undefined) return typeof held === 'string' ? held : this.readAt(held);
    }
    return undefined;
  }

  set(key: string, state: string, scratch: Scratch): void {
    let map = this.maps.find((one) => one.has(key)) ?? this.maps.find(({ size }) => size < MAP_ENTRIES);
    if (!map) this.maps.push((map = new Map<string, string | number>()));
    const before = map.get(key);
    if (typeof before === 'string') this.characters -= before.length;
    if (typeof before === 'number') this.outdated++;
    const fits = this.characters + state.length <= this.memoryLimit;
    if (fits) this.characters += state.length;
    map.set(key, fits ? state : this.append(state, scratch));
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private append(state: string, scratch: Scratch): number {
    if (this.file === undefined) {
      const path = scratch.path('index');
      this.file = openSync(path, 'w+', 0o600);
      unlinkSync(path);
    }
    const most = LENGTH_BYTES + state.length * 3;
    if (this.filled + most > this.page.length) {
      for (let done = 0; done < this.filled;) {
        done += writeSync(this.file, this.page, done, this.filled - done, this.written + done);
      }
      [this.written, this.filled] = [this.written + this.filled, 0];
      if (most > this.page.length) this.page = Buffer.allocUnsafe(Math.max(most, PAGE_BYTES));
    }
    const start = this.filled;
    const length = this.page.write(state, start + LENGTH_BYTES);
    this.page.writeUInt32LE(length, start);
    this.filled += LENGTH_BYTES + length;
    return this.written + start;
  }

  private readAt(position: number, guess = USUAL_BYTES): string {
    const isInPage = position >= this.written;
    const bytes = isInPage ? this.page.subarray(position - this.written) : Buffer.allocUnsafe(guess);
    if (!isInPage) readSync(this.file ?? -1, bytes, 0, guess, position);
    const end = LENGTH_BYTES + bytes.readUInt32LE(0);
    return end > bytes.length ? this.readAt(position, end) : bytes.toString('utf8', LENGTH_BYTES, end);
  }
}
