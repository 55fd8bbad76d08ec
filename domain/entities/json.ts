import { isSafeNumber, parse } from 'lossless-json';
import { EventFault, isRecord, type SourceRow } from './event';

// Debezium's own ts_us and ts_ns are long in every event, and nothing here reads them.
const LONG_NUMBER = /(?:^|[:,[])(?<!"ts_[un]s":)\s*-?[\d.]{16}/;

/** Quick to rule out: spelled out and not as `{16}`, it lets the search skip ahead. */
const LONG_DIGITS = new RegExp('[\\d.]'.repeat(16));

const exactNumber = (digits: string): number | string =>
  isSafeNumber(digits) && Math.abs(Number(digits)) <= Number.MAX_SAFE_INTEGER ? Number(digits) : digits;

/** Parses JSON, and gives a number that JavaScript would round as its text. Undefined if it is not JSON. */
export function parseExactly(text: string): unknown {
  try {
    // The exact parser is several times slower, so it gets only the texts that need it.
    return LONG_DIGITS.test(text) && LONG_NUMBER.test(text)
      ? parse(text, null, { parseNumber: exactNumber, onDuplicateKey: ({ newValue }) => newValue })
      : JSON.parse(text);
  } catch {
    // A parser's message quotes the text.
    return undefined;
  }
}

/** One image of a row, which may be a JSON document inside a string. */
export function rowIn(image: unknown, name: string): SourceRow | undefined {
  if (image === null || image === undefined || image === '') return undefined;
  const row = typeof image === 'string' ? parseExactly(image) : image;
  if (row === null) return undefined;
  if (!isRecord(row)) throw new EventFault('unparseable', `${name} does not hold a JSON object.`);
  return row;
}
