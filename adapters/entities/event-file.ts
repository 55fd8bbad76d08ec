import { type FileHandle, open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { InputError } from '../../domain/errors';
import { readBytes } from '../files/bytes';
import { type DropFile, withDropFile } from '../files/drop';
import { asJsonText } from '../files/json-text';
import type { ReaderContext } from '../files/records';
import { storeFor } from '../storage/store-for';
import { type Splitter, splitterFor } from './split-events';

/** Small, so that the objects made of one chunk's events are garbage before the collector first meets them. */
export const CHUNK_BYTES = 1 << 18;
const UTF8_MARK = '\ufeff';

/** A file of events as UTF-8 that can be read from any byte. While open it outlives its copy in the scratch folder. */
export class EventFile {
  private constructor(
    readonly file: DropFile,
    private readonly handle: FileHandle,
    readonly splitter: Splitter,
    readonly firstByte: number,
  ) {}

  static async open(file: DropFile, context: ReaderContext): Promise<EventFile> {
    if (file.damage !== undefined) throw new InputError(file.damage);
    return context.scratch.within(async (scratch) => {
      const openAt = async (original: string): Promise<EventFile> => {
        const path = await asJsonText(original, file.name, { ...context, scratch });
        const start = (await readBytes(path, 0, 1 << 16)).toString();
        const mark = start.startsWith(UTF8_MARK) ? UTF8_MARK : '';
        return new EventFile(file, await open(path), splitterFor(start.slice(mark.length)), Buffer.byteLength(mark));
      };
      if (file.entry !== undefined) return withDropFile(file, scratch, openAt, context.signal);
      // Not through `withDropFile`, which refuses a file that grows while it is read.
      return openAt(await (await storeFor(file.url)).localPath(file.url, scratch.folder, context.signal));
    });
  }

  async read(position: number, length: number): Promise<Buffer> {
    const { buffer, bytesRead } = await this.handle.read(Buffer.allocUnsafe(length), 0, length, position);
    return buffer.subarray(0, bytesRead);
  }

  async checksumUpTo(end: number): Promise<number> {
    let checksum = 0;
    for (let position = this.firstByte; position < end; position += CHUNK_BYTES) {
      checksum = crc32(await this.read(position, Math.min(CHUNK_BYTES, end - position)), checksum);
    }
    return checksum;
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}
