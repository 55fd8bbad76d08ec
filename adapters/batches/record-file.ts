import { InputError } from '../../domain/errors';
import { chunksOf, CR, LF } from '../files/bytes';
import { asJsonText } from '../files/json-text';
import type { ReaderContext } from '../files/records';
import { storeFor } from '../storage/store-for';
import { absoluteUrl } from '../storage/urls';

export interface Line {
  /** From 1, as an editor shows it. */
  readonly number: number;
  readonly value: Buffer;
}

const UTF8_MARK = Buffer.from('\ufeff');

const isBlank = (bytes: Buffer): boolean => bytes.every((byte) => byte === 0x20 || byte === 0x09);

/** A local path with the lines of a file that may be packed, or on an object store. */
export async function fetchRecordFile(location: string, context: ReaderContext): Promise<string> {
  const { scratch, signal } = context;
  const url = absoluteUrl(location);
  const store = await storeFor(url);
  if (!(await store.stat(url))) throw new InputError(`There is no file ${location}.`);
  const path = await asJsonText(await store.localPath(url, scratch.folder, signal), location, context);
  for await (const lines of recordsOf(path, signal)) if (lines.length > 0) return path;
  throw new InputError(`${location} holds no records.`);
}

/**
 * The records of a JSON Lines file, about a megabyte at a time. They stay bytes, so that a valid one is passed on
 * unchanged and one that is not UTF-8 is the validator's to judge. A blank line is no record.
 */
export async function* recordsOf(path: string, signal: AbortSignal): AsyncGenerator<Line[]> {
  let number = 0;
  const lineOf = (bytes: Buffer): Line[] => {
    const start = ++number === 1 && bytes.subarray(0, 3).equals(UTF8_MARK) ? UTF8_MARK.length : 0;
    const value = bytes.subarray(start, bytes.at(-1) === CR ? -1 : undefined);
    return isBlank(value) ? [] : [{ number, value }];
  };
  let unfinished: Buffer[] = [];
  for await (const chunk of chunksOf(path, signal)) {
    const lines: Line[] = [];
    let start = 0;
    for (let end; (end = chunk.indexOf(LF, start)) >= 0; start = end + 1) {
      const rest = chunk.subarray(start, end);
      lines.push(...lineOf(unfinished.length > 0 ? Buffer.concat([...unfinished, rest]) : rest));
      unfinished = [];
    }
    unfinished.push(chunk.subarray(start));
    yield lines;
  }
  yield lineOf(Buffer.concat(unfinished));
}
