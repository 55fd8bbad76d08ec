import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { MAX_RECORD_BYTES } from './limits';

export const LF = 0x0a;
export const CR = 0x0d;

export async function readBytes(path: string, start: number, length: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, start);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export async function* buffersOf(stream: AsyncIterable<unknown>): AsyncGenerator<Buffer> {
  for await (const chunk of stream) if (Buffer.isBuffer(chunk)) yield chunk;
}

export function chunksOf(path: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  return buffersOf(createReadStream(path, { highWaterMark: 1 << 20, signal }));
}

export function countLineBreaks(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) count++;
  return count;
}

export const countLines = (bytes: Buffer): number =>
  countLineBreaks(bytes) + Number(bytes.length > 0 && bytes.at(-1) !== LF);

const WINDOW_BYTES = 8 * MAX_RECORD_BYTES;

/**
 * Shows `take` a stretch of a file, a window at a time. It is to take the records that begin before `stop`, each of
 * which is whole in the window unless it is too long, and to say where it got to.
 */
export async function slideOver(
  path: string,
  { start, end }: { readonly start: number; readonly end: number },
  signal: AbortSignal,
  take: (window: Buffer, stop: number) => Promise<number>,
): Promise<void> {
  const buffer = Buffer.allocUnsafe(Math.min(WINDOW_BYTES, end - start));
  const file = await open(path);
  try {
    for (let position = start; position < end;) {
      signal.throwIfAborted();
      const length = Math.min(buffer.length, end - position);
      const { bytesRead } = await file.read(buffer, 0, length, position);
      if (bytesRead < length) throw new Error('A file became shorter while it was being read.');
      const isLast = position + length === end;
      position += await take(buffer.subarray(0, length), isLast ? length : length - MAX_RECORD_BYTES - 2);
    }
  } finally {
    await file.close();
  }
}
