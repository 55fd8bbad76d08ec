import { createHash } from 'node:crypto';
import { chunksOf, type Encoding, encodingByMark, Utf8Check } from './text';

/** What one pass over a file's bytes shows, before any parser has seen it. */
export interface Inspection {
  readonly sha256: string;
  readonly encoding: Encoding;
  readonly lines: number;
  readonly delimiters: number;
  readonly hasQuotes: boolean;
}

function countByte(chunk: Buffer, byte: number): number {
  let count = 0;
  for (let index = 0; index < chunk.length; index++) count += Number(chunk[index] === byte);
  return count;
}

export async function inspect(path: string, delimiter: string, signal: AbortSignal): Promise<Inspection> {
  const hash = createHash('sha256');
  const utf8 = new Utf8Check();
  let marked: Encoding | undefined;
  let last: number | undefined;
  let lines = 0;
  let delimiters = 0;
  let hasQuotes = false;
  for await (const chunk of chunksOf(path, signal)) {
    if (last === undefined) marked = encodingByMark(chunk);
    hash.update(chunk);
    utf8.add(chunk);
    for (let at = chunk.indexOf(0x0a); at >= 0; at = chunk.indexOf(0x0a, at + 1)) lines++;
    delimiters += countByte(chunk, delimiter.charCodeAt(0));
    hasQuotes ||= chunk.includes(0x22);
    last = chunk.at(-1);
  }
  return {
    sha256: hash.digest('hex'),
    encoding: marked ?? (utf8.passed ? 'utf-8' : 'windows-1252'),
    lines: last === undefined || last === 0x0a ? lines : lines + 1,
    delimiters,
    hasQuotes,
  };
}
