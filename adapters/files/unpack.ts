// Says what a file is by its first bytes, and takes off its packing.
import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../domain/errors';
import { buffersOf, readBytes } from './bytes';
import { checkExpansion } from './limits';
import type { ReaderContext } from './records';
import { archiveError, isZip, Zip } from './zip';

export interface Unpacked {
  readonly path: string;
  readonly kind: 'text' | 'parquet' | 'xlsx';
}

const MAX_LAYERS = 3;

/** The first bytes, read as Latin-1, of files that people send by mistake or that need a step of their own. */
const UNREADABLE: readonly (readonly [RegExp, string])[] = [
  // eslint-disable-next-line no-control-regex -- the signature holds one
  [/^\xd0\xcf\x11\xe0/, 'an old or password-protected Excel workbook. Save it as .xlsx or CSV'],
  [/^(BZh\d1AY|7z\xbc\xaf|\xfd7zXZ|\x28\xb5\x2f\xfd|Rar!)/, 'an archive other than gzip or zip. Unpack it first'],
  [/^.{257}ustar[^A-Za-z]/s, 'a tar archive. Unpack it first'],
  [/^(-----BEGIN PGP|\x85.[^ -~][^ -~])/s, 'encrypted with PGP. Decrypt it first'],
  [/^%PDF-/, 'a PDF'],
  [/^\s*<(!DOCTYPE html|html|\?xml)/i, 'a web page or XML, not a table'],
];

async function gunzip(from: string, to: string, check: (bytes: number) => void, signal: AbortSignal): Promise<void> {
  async function* limited(chunks: AsyncIterable<unknown>): AsyncGenerator<Buffer> {
    let bytes = 0;
    for await (const chunk of buffersOf(chunks)) {
      check((bytes += chunk.length));
      yield chunk;
    }
  }
  const output = createWriteStream(to, { mode: 0o600 });
  await pipeline(createReadStream(from), createGunzip({ chunkSize: 1 << 20 }), limited, output, { signal });
}

export async function unpack(original: string, name: string, { scratch, signal }: ReaderContext): Promise<Unpacked> {
  const { size } = await stat(original);
  const check = (bytes: number): void => checkExpansion(name, size, bytes);
  let path = original;
  for (let layer = 0; layer <= MAX_LAYERS; layer++) {
    const start = await readBytes(path, 0, 512);
    const inner = scratch.path('unpacked');
    if (start[0] === 0x1f && start[1] === 0x8b) {
      await gunzip(path, inner, check, signal).catch((error: unknown) => {
        throw archiveError(name, error);
      });
    } else if (isZip(start)) {
      const isWorkbook = await Zip.with(path, name, async (zip) => {
        if (zip.isWorkbook) return true;
        if (zip.isDocument)
          throw new InputError(`${name}: an office document other than .xlsx. Save it as that or CSV.`);
        const [entry, ...others] = zip.files;
        if (!entry || others.length > 0) {
          throw new InputError(`${name}: the archive holds ${zip.files.length} files, where one was expected.`);
        }
        check(entry.uncompressedSize);
        await zip.extract(entry, inner, signal);
        return false;
      });
      if (isWorkbook) return { path, kind: 'xlsx' };
    } else {
      const text = start.toString('latin1');
      const unreadable = UNREADABLE.find(([mark]) => mark.test(text));
      if (unreadable) throw new InputError(`${name}: the file is ${unreadable[1]}.`);
      return { path, kind: /^PAR1[^ -~\t\r\n]/.test(text) ? 'parquet' : 'text' };
    }
    path = inner;
  }
  throw new InputError(`${name}: archives within archives, more than ${MAX_LAYERS} deep.`);
}
