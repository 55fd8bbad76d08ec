// An entry's name is only ever compared. Its content goes to a scratch file with a name of ours, so none can escape.
import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import type { Entry, ZipFile } from 'yauzl';
import { errorField, InputError, isInputError, messageOf } from '../../domain/errors';
import { total } from '../../domain/objects';
import { buffersOf } from './bytes';
import { checkExpansion, MAX_ARCHIVE_ENTRIES } from './limits';

export const isZip = (start: Buffer): boolean => ['504b0304', '504b0506'].includes(start.toString('hex', 0, 4));

/** Folders, and what operating systems and office programs leave beside the files. */
export const isClutter = (path: string): boolean =>
  /(^|[/\\])(\.|~\$|__MACOSX[/\\]|(Thumbs\.db|desktop\.ini)$)|\/$/.test(path);

/** A fault of the machine has a code such as ENOSPC, and may pass. Any other is the archive's. */
export function archiveError(file: string, error: unknown): unknown {
  const isOfMachine = /^(E[A-Z]+|ABORT_ERR)$/.test(errorField(error, 'code') ?? '');
  if (isInputError(error) || isOfMachine || errorField(error, 'name') === 'AbortError') return error;
  return /^(invalid relative|absolute) path/.test(messageOf(error))
    ? new InputError(`${file}: the archive has an entry whose path leads out of its folder.`)
    : new InputError(`${file}: the archive is cut off or damaged.`);
}

function entriesOf(zip: ZipFile): Promise<Entry[]> {
  return new Promise((resolve, reject) => {
    const entries: Entry[] = [];
    zip.on('error', reject).on('end', () => resolve(entries));
    zip.on('entry', (entry: Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.readEntry();
  });
}

const OPTIONS = { lazyEntries: true, autoClose: false };
const BLOCK_BYTES = 1 << 18;

/** An archive that is not on this machine's disk. */
export interface RemoteArchive {
  readonly size: number;
  readonly read: (start: number, length: number) => Promise<Buffer>;
}

/** The index is read in many small pieces, so each request fetches a block. */
async function openRemote({ size, read }: RemoteArchive): Promise<ZipFile> {
  const { RandomAccessReader, fromRandomAccessReaderPromise } = await import('yauzl');
  let block: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };
  async function* range(start: number, end: number): AsyncGenerator<Buffer> {
    if (start < block.start || end > block.start + block.bytes.length) {
      block = { start, bytes: await read(start, Math.max(end - start, BLOCK_BYTES)) };
    }
    yield block.bytes.subarray(start - block.start, end - block.start);
  }
  class BlockReader extends RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(range(start, end));
    }
  }
  return fromRandomAccessReaderPromise(new BlockReader(), size, OPTIONS);
}

export class Zip {
  private constructor(
    private readonly zip: ZipFile,
    private readonly name: string,
    readonly entries: readonly Entry[],
  ) {}

  static async with<T>(source: string | RemoteArchive, name: string, work: (zip: Zip) => T | Promise<T>): Promise<T> {
    const refuse = (error: unknown): never => {
      throw archiveError(name, error);
    };
    const { openPromise } = await import('yauzl');
    const zip = await (typeof source === 'string' ? openPromise(source, OPTIONS) : openRemote(source)).catch(refuse);
    try {
      if (zip.entryCount > MAX_ARCHIVE_ENTRIES) {
        throw new InputError(`${name}: ${zip.entryCount} entries, and the limit is ${MAX_ARCHIVE_ENTRIES}.`);
      }
      const entries = await entriesOf(zip).catch(refuse);
      // yauzl holds each entry to the size that it declares.
      checkExpansion(name, zip.fileSize, total(entries.map((entry) => entry.uncompressedSize)));
      return await work(new Zip(zip, name, entries));
    } finally {
      zip.close();
    }
  }

  get files(): Entry[] {
    return this.entries.filter(({ fileName }) => !isClutter(fileName));
  }

  get isWorkbook(): boolean {
    return this.find('xl/workbook.xml') !== undefined;
  }

  /** Office files are zips too, but each is one file. */
  get isDocument(): boolean {
    return this.isWorkbook || (this.find('[Content_Types].xml') ?? this.find('mimetype')) !== undefined;
  }

  find(path: string): Entry | undefined {
    return this.entries.find(({ fileName }) => fileName === path);
  }

  async *chunksOf(entry: Entry): AsyncGenerator<Buffer> {
    if (entry.isEncrypted()) throw new InputError(`${this.name}: the archive has a password. Unpack it first.`);
    if (entry.compressionMethod !== 0 && entry.compressionMethod !== 8) {
      throw new InputError(`${this.name}: the archive uses a compression other than Deflate. Unpack it first.`);
    }
    try {
      const stream = await this.zip.openReadStreamPromise(entry);
      let checksum = 0;
      for await (const chunk of buffersOf(stream)) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
      if (checksum !== entry.crc32) throw new Error('The checksum differs.');
    } catch (error) {
      throw archiveError(this.name, error);
    }
  }

  extract(entry: Entry, path: string, signal: AbortSignal): Promise<void> {
    return pipeline(this.chunksOf(entry), createWriteStream(path, { mode: 0o600 }), { signal });
  }
}
