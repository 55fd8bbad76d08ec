import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

export function encodingByMark(start: Buffer): Encoding | undefined {
  if (start[0] === 0xff && start[1] === 0xfe) return 'utf-16le';
  if (start[0] === 0xfe && start[1] === 0xff) return 'utf-16be';
  return undefined;
}

export async function* chunksOf(path: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20, signal })) {
    if (Buffer.isBuffer(chunk)) yield chunk;
  }
}

/** Tests a stream for UTF-8, chunk by chunk, although a character may straddle two. */
export class Utf8Check {
  private isValid = true;
  private tail: Buffer = Buffer.alloc(0);

  add(chunk: Buffer): void {
    const bytes = this.tail.length > 0 ? Buffer.concat([this.tail, chunk]) : chunk;
    let end = bytes.length;
    while (end > bytes.length - 3 && ((bytes[end - 1] ?? 0) & 0xc0) === 0x80) end--;
    if ((bytes[end - 1] ?? 0) >= 0xc0) end--;
    else end = bytes.length;
    this.isValid &&= isUtf8(bytes.subarray(0, end));
    this.tail = bytes.subarray(end);
  }

  get passed(): boolean {
    return this.isValid && isUtf8(this.tail);
  }
}

/** A file's lines, each with its ending, in batches. */
export async function* linesOf(path: string, encoding: Encoding, signal: AbortSignal): AsyncGenerator<string[]> {
  const decoder = new TextDecoder(encoding);
  let rest = '';
  for await (const chunk of chunksOf(path, signal)) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/(?<=\n)/);
    rest = lines.pop() ?? '';
    yield lines;
  }
  rest += decoder.decode();
  if (rest !== '') yield [rest];
}
