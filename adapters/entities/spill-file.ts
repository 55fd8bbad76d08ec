import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import type { Scratch } from '../storage/scratch';

const PAGE_BYTES = 4 << 20;
const LENGTH_BYTES = 4;
const USUAL_BYTES = 1024;

/** Texts by their position in a file that has no name, so that nothing is left when the process ends. */
export class SpillFile {
  private readonly file: number;
  private written = 0;
  private page = Buffer.allocUnsafe(PAGE_BYTES);
  private filled = 0;

  constructor(scratch: Scratch) {
    const path = scratch.path('index');
    this.file = openSync(path, 'w+', 0o600);
    unlinkSync(path);
  }

  append(text: string): number {
    const most = LENGTH_BYTES + text.length * 3;
    if (this.filled + most > this.page.length) {
      for (let done = 0; done < this.filled;) {
        done += writeSync(this.file, this.page, done, this.filled - done, this.written + done);
      }
      [this.written, this.filled] = [this.written + this.filled, 0];
      if (most > this.page.length) this.page = Buffer.allocUnsafe(most);
    }
    const start = this.filled;
    const length = this.page.write(text, start + LENGTH_BYTES);
    this.page.writeUInt32LE(length, start);
    this.filled += LENGTH_BYTES + length;
    return this.written + start;
  }

  read(position: number, guess = USUAL_BYTES): string {
    const isInPage = position >= this.written;
    const bytes = isInPage ? this.page.subarray(position - this.written) : Buffer.allocUnsafe(guess);
    if (!isInPage) readSync(this.file, bytes, 0, guess, position);
    const end = LENGTH_BYTES + bytes.readUInt32LE(0);
    return end > bytes.length ? this.read(position, end) : bytes.toString('utf8', LENGTH_BYTES, end);
  }

  close(): void {
    closeSync(this.file);
  }
}
