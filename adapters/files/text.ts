// Brings a text file of any encoding to UTF-8 with line feeds, which is all that the rest of the reader knows.
import { isUtf8 } from 'node:buffer';
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../domain/errors';
import { chunksOf, countLineBreaks, CR, LF, readBytes } from './bytes';
import { inspect, type Inspection } from './inspect';
import { MAX_RECORD_BYTES, recordTooLong } from './limits';
import type { FileToOpen, ReaderContext } from './records';

export interface TextFile extends Pick<Inspection, 'size' | 'lines'> {
  readonly path: string;
  /** That of the file as it came. */
  readonly encoding: string;
  readonly warnings: readonly string[];
}

const MARKS = { fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };
const WESTERN = 'windows-1252';

export function encodingByMark(start: Buffer): string | undefined {
  const first = start.toString('hex', 0, 4);
  return Object.entries(MARKS).find(([mark]) => first.startsWith(mark))?.[1];
}

export function wideEncodingOf(start: Buffer): string | undefined {
  const marked = encodingByMark(start);
  if (marked) return marked;
  const sample = start.subarray(0, 512);
  const zeros = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zeros(1) > sample.length / 3 && zeros(0) <= sample.length / 50) return 'utf-16le';
  return zeros(0) > sample.length / 3 && zeros(1) <= sample.length / 50 ? 'utf-16be' : undefined;
}

function isBinary(start: Buffer): boolean {
  const sample = start.subarray(0, 4096);
  // NUL pads some exports, and the lowest and highest controls serve as delimiters.
  return sample.filter((byte) => (byte > 2 && byte < 9) || (byte > 13 && byte < 26)).length > 2 + sample.length / 50;
}

const countReturns = (bytes: Buffer): number => bytes.reduce((count, byte) => count + Number(byte === CR), 0);

async function* withLineFeeds(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let previous = 0;
  for await (const chunk of chunks) {
    const text = chunk.toString('latin1', Number(previous === CR && chunk[0] === LF));
    yield Buffer.from(text.replace(/\r\n?/g, '\n'), 'latin1');
    previous = chunk.at(-1) ?? previous;
  }
}

async function* decoded(chunks: AsyncIterable<Buffer>, encoding: string, name: string): AsyncGenerator<Buffer> {
  const iconv = await import('iconv-lite');
  if (!iconv.default.encodingExists(encoding)) throw new InputError(`${name}: the layout's encoding is not known.`);
  const decoder = iconv.default.getDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.write(chunk));
  yield Buffer.from(decoder.end() ?? '');
}

/** Text that is valid UTF-8 stays as it is, since a file that was put together from several may hold both. */
async function* fromWestern(chunks: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const iconv = await import('iconv-lite');
  const notWestern = (): InputError =>
    new InputError(`${name}: the text is neither UTF-8 nor Windows-1252. Name its encoding in the layout.`);
  const convert = (bytes: Buffer): Buffer => {
    if (isUtf8(bytes)) return bytes;
    const text = bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
      const original = Buffer.from(run, 'latin1');
      if (isUtf8(original)) return original.toString();
      const western = iconv.default.decode(original, WESTERN);
      // No western word has four such characters in a row, and Windows-1252 leaves five bytes unused.
      if (/[^\s‘’“”«»–—…•·]{4}|\ufffd/.test(western)) throw notWestern();
      return western;
    });
    // The first bytes of Japanese syllables.
    if (/[ƒ‚].[ƒ‚]/.test(text)) throw notWestern();
    return Buffer.from(text);
  };
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = bytes.findLastIndex((byte) => byte < 0x80) + 1;
    rest = bytes.subarray(end);
    if (rest.length > MAX_RECORD_BYTES) throw recordTooLong(name);
    yield convert(bytes.subarray(0, end));
  }
  yield convert(rest);
}

export async function asText(
  { path, name, layout }: FileToOpen,
  found: Inspection,
  { scratch, signal }: ReaderContext,
): Promise<TextFile> {
  const rewrite = async (chunks: AsyncIterable<Buffer>): Promise<Inspection & { path: string }> => {
    const copy = scratch.path('txt');
    await pipeline(chunks, createWriteStream(copy, { mode: 0o600 }), { signal });
    return { ...(await inspect(copy, signal)), path: copy };
  };
  const start = await readBytes(path, 0, 4096);
  const wide = wideEncodingOf(start);
  if (wide && found.size % 2 !== 0) throw new InputError(`${name}: the file is cut off within a character.`);
  if (!wide && !layout.encoding && isBinary(start)) {
    throw new InputError(`${name}: the file is not text, a workbook or Parquet, nor a gzip or zip of one.`);
  }

  const declared = /^utf-?8$/i.test(layout.encoding ?? '') ? undefined : layout.encoding;
  const encoding = wide ?? (found.isUtf8 ? 'utf-8' : (declared ?? WESTERN));
  const isGuess = encoding === WESTERN && !declared;
  let text = { ...found, path };
  if (isGuess) text = await rewrite(fromWestern(chunksOf(path, signal), name));
  else if (encoding !== 'utf-8') text = await rewrite(decoded(chunksOf(path, signal), encoding, name));

  // The first line break that is not within quotes says whether lines end in a carriage return alone.
  const head = await readBytes(text.path, 0, 1 << 16);
  const firstBreak = /\r+\n?|\n/.exec(head.toString('latin1').replace(/"[^"]*"/g, '""'))?.[0];
  if (firstBreak?.endsWith('\r') && countReturns(head) > countLineBreaks(head)) {
    text = await rewrite(withLineFeeds(chunksOf(text.path, signal)));
  }
  const guess = `${name} is not UTF-8, and was read as Windows-1252. The layout's encoding can confirm or change that.`;
  return { path: text.path, size: text.size, lines: text.lines, encoding, warnings: isGuess ? [guess] : [] };
}
