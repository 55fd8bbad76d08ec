import { createReadStream, createWriteStream } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { crc32, createGunzip } from 'node:zlib';
import { errorField, InputError } from '../../domain/errors';
import type { DropFile } from '../files/drop';
import { encodingByMark } from '../files/text';
import { storeFor } from '../storage/store-for';
import type { Attempt } from '../warehouse/engine';
import { type Splitter, splitterFor } from './split-events';

export const CHUNK_BYTES = 1 << 20;
const UTF8_MARK = '\ufeff';

async function bytesAt(handle: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

/** A copy that is one step nearer to plain UTF-8, where the file is packed or in UTF-16. */
async function plainerCopy(path: string, start: Buffer, { scratch, signal }: Attempt): Promise<string | undefined> {
  const encoding = encodingByMark(start) ?? (/^[[{]\0/.test(start.toString('latin1')) ? 'utf-16le' : undefined);
  if (!encoding && !(start[0] === 0x1f && start[1] === 0x8b)) return undefined;
  const copy = scratch.path('json');
  const [from, to] = [createReadStream(path), createWriteStream(copy, { mode: 0o600 })];
  async function* decoded(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
    const decoder = new TextDecoder(encoding);
    for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
  }
  await (encoding ? pipeline(from, decoded, to, { signal }) : pipeline(from, createGunzip(), to, { signal }));
  return copy;
}

/** A file of events as UTF-8 that can be read from any byte. While open it outlives its copy in the scratch folder. */
export class EventFile {
  private constructor(
    readonly file: DropFile,
    private readonly handle: FileHandle,
    readonly splitter: Splitter,
    readonly firstByte: number,
  ) {}

  static async open(file: DropFile, attempt: Attempt, copy?: string): Promise<EventFile> {
    const path = copy ?? (await (await storeFor(file.url)).localPath(file.url, attempt.scratch.folder, attempt.signal));
    const handle = await open(path);
    try {
      const start = await bytesAt(handle, 0, 1 << 16);
      const plainer = await plainerCopy(path, start, attempt);
      if (plainer) return await handle.close().then(() => EventFile.open(file, attempt, plainer));
      const text = start.toString();
      const mark = text.startsWith(UTF8_MARK) ? UTF8_MARK : '';
      return new EventFile(file, handle, splitterFor(text.slice(mark.length)), Buffer.byteLength(mark));
    } catch (error) {
      await handle.close();
      if (!errorField(error, 'code')?.startsWith('Z_')) throw error;
      throw new InputError(`${file.name}: the gzip file is damaged or cut short.`);
    }
  }

  read(position: number, length: number): Promise<Buffer> {
    return bytesAt(this.handle, position, length);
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
