// Far above any real file. They turn a wrong or hostile one into a quick refusal, not a full disk or an empty memory.
import { InputError } from '../../domain/errors';

export const MAX_RECORD_BYTES = 1 << 20;
export const MAX_COLUMNS = 4096;
export const MAX_ARCHIVE_ENTRIES = 10_000;
/** An archive may grow this many times, or to `ALWAYS_ALLOWED_BYTES` if that is more. */
const MAX_EXPANSION = 250;
const ALWAYS_ALLOWED_BYTES = 128 << 20;

export function checkExpansion(file: string, packedBytes: number, unpackedBytes: number): void {
  if (unpackedBytes <= Math.max(ALWAYS_ALLOWED_BYTES, packedBytes * MAX_EXPANSION)) return;
  throw new InputError(
    `${file}: the archive grows to more than ${MAX_EXPANSION} times its size, which is the limit. If it is sound, unpack it first.`,
  );
}

export function checkColumnCount(file: string, count: number): void {
  if (count > MAX_COLUMNS) throw new InputError(`${file}: ${count} columns, and the limit is ${MAX_COLUMNS}.`);
}

export function recordTooLong(file: string): InputError {
  return new InputError(`${file}: a record is longer than 1 MiB, which is the limit. The file may lack line breaks.`);
}
