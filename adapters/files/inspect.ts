import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { chunksOf, countLineBreaks, LF } from './bytes';

/** What one pass over a file's bytes shows, before any parser has seen it. */
export interface Inspection {
  readonly sha256: string;
  readonly size: number;
  readonly isUtf8: boolean;
  readonly lines: number;
}

/** Where the last whole character ends, since one may straddle two chunks. */
function wholeCharacters(bytes: Buffer): number {
  let end = bytes.length;
  while (end > bytes.length - 3 && ((bytes[end - 1] ?? 0) & 0xc0) === 0x80) end--;
  return (bytes[end - 1] ?? 0) >= 0xc0 ? end - 1 : bytes.length;
}

export async function inspect(path: string, signal: AbortSignal): Promise<Inspection> {
  const hash = createHash('sha256');
  let tail: Buffer = Buffer.alloc(0);
  let isValid = true;
  let last = LF;
  let size = 0;
  let lines = 0;
  for await (const chunk of chunksOf(path, signal)) {
    hash.update(chunk);
    const bytes = tail.length > 0 ? Buffer.concat([tail, chunk]) : chunk;
    const end = wholeCharacters(bytes);
    isValid &&= isUtf8(bytes.subarray(0, end));
    tail = bytes.subarray(end);
    size += chunk.length;
    lines += countLineBreaks(chunk);
    last = chunk.at(-1) ?? last;
  }
  return { sha256: hash.digest('hex'), size, isUtf8: isValid && isUtf8(tail), lines: lines + Number(last !== LF) };
}
