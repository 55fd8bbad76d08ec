import { createReadStream } from 'node:fs';
import { InputError, UsageError } from '../../domain/errors';
import { encodingByMark } from '../files/text';
import type { Scratch } from '../storage/scratch';
import { storeFor } from '../storage/store-for';
import { absoluteUrl } from '../storage/urls';

export interface Line {
  /** From 1, as an editor shows it. */
  readonly number: number;
  readonly value: Buffer;
}

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

const isBlank = (bytes: Buffer): boolean => bytes.every((byte) => byte === 0x20 || byte === 0x09);

/** A local path for a file that may be on an object store. */
export async function fetchRecordFile(location: string, scratch: Scratch): Promise<string> {
  const url = absoluteUrl(location);
  const store = await storeFor(url);
  const file = await store.stat(url);
  if (!file) throw new UsageError(`There is no file ${location}.`);
  const path = await store.localPath(url, scratch.folder);
  for await (const lines of recordsOf(path, new AbortController().signal, location)) if (lines.length > 0) return path;
  throw new InputError(`${location} holds no records.`);
}

/**
 * The records of a JSON Lines file, about a megabyte at a time. They stay bytes, so that a valid one is passed on
 * unchanged and one that is not UTF-8 is the validator's to judge. A blank line is no record.
 */
export async function* recordsOf(path: string, signal: AbortSignal, name = path): AsyncGenerator<Line[]> {
  let number = 0;
  const lineOf = (bytes: Buffer): Line[] => {
    if (++number === 1 && (encodingByMark(bytes) || (bytes[0] === 0x1f && bytes[1] === 0x8b)))
      throw new InputError(`${name} is UTF-16 or compressed. JSON Lines is plain UTF-8.`);
    const start = number === 1 && bytes.subarray(0, 3).equals(UTF8_MARK) ? UTF8_MARK.length : 0;
    const value = bytes.subarray(start, bytes.at(-1) === RETURN ? -1 : undefined);
    return isBlank(value) ? [] : [{ number, value }];
  };
  let unfinished: Buffer[] = [];
  const chunks: AsyncIterable<Buffer> = createReadStream(path, { highWaterMark: 1 << 20, signal });
  for await (const chunk of chunks) {
    const lines: Line[] = [];
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
      const rest = chunk.subarray(start, end);
      lines.push(...lineOf(unfinished.length > 0 ? Buffer.concat([...unfinished, rest]) : rest));
      unfinished = [];
    }
    unfinished.push(chunk.subarray(start));
    yield lines;
  }
  yield lineOf(Buffer.concat(unfinished));
}
