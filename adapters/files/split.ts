// Splits one record into fields. A library parser cannot go on after a quote that never closes, and a claims file must.
import { CR, LF } from './bytes';
import { MAX_RECORD_BYTES, recordTooLong } from './limits';

export interface Dialect {
  /** Empty where a whole line is one field. */
  readonly delimiter: string;
  readonly quoting: 'quotes' | 'backslashes' | 'none';
  /** Not known while the header is being looked for. */
  readonly fieldCount?: number;
}

export interface RawRecord {
  readonly fields: readonly string[];
  /** The record as it stands in the file, without its line ending. */
  readonly text: string;
  readonly fault?: string;
  readonly lines: number;
  /** Where the next record begins. */
  readonly next: number;
}

interface Line {
  readonly text: string;
  readonly end: number;
  readonly next: number;
}

export function lineAt(bytes: Buffer, start: number, file: string): Line {
  const found = bytes.indexOf(LF, start);
  let end = found < 0 ? bytes.length : found;
  if (end - start > MAX_RECORD_BYTES) throw recordTooLong(file);
  while (end > start && bytes[end - 1] === CR) end--;
  // Files that were joined have a byte-order mark at each seam.
  const text = bytes.toString('utf8', start, end).replace(/^\ufeff+/, '');
  return { text, end, next: found < 0 ? bytes.length : found + 1 };
}

const ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

function unescaped(field: string): string {
  if (field === '\\N') return '';
  // Escapes by number stand for bytes, and a character may take several.
  return field.replace(/(?:\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}))+|\\(.)/gs, (run, character: string | undefined) => {
    if (character !== undefined) return ESCAPES[character] ?? character;
    const codes = run.split('\\').slice(1);
    return Buffer.from(
      codes.map((code) => (code[0] === 'x' ? parseInt(code.slice(1), 16) : parseInt(code, 8))),
    ).toString();
  });
}

function splitEscaped(text: string, delimiter: string): string[] {
  const fields: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text.startsWith(delimiter, at)) {
      fields.push(text.slice(start, at));
      start = at + delimiter.length;
    }
  }
  return [...fields, text.slice(start)].map(unescaped);
}

/** `="02134"` is how people keep a spreadsheet from dropping zeros. */
const unguarded = (field: string): string => (field.startsWith('="') ? field.replace(/^="([^"]*)"$/, '$1') : field);

/**
 * An open quote can pair with a stray one further down, such as the inch mark in `12"`, and swallow the records
 * between. That shows in lines which are each a whole record.
 */
function swallowsRecords(
  lines: readonly string[],
  fields: readonly string[],
  { delimiter, fieldCount }: Dialect,
): boolean {
  if (fieldCount === undefined) return false;
  if (fields.length !== fieldCount) return true;
  if (fieldCount === 1 || lines.some((line) => line !== '' && line.split(delimiter).length !== fieldCount))
    return false;
  // Two lines of an address in the last of a few columns look like that by chance.
  return lines.length > 2 || fieldCount > 3 || !fields.at(-1)?.includes('\n');
}

function splitQuoted(bytes: Buffer, start: number, first: Line, dialect: Dialect, file: string): RawRecord | undefined {
  const { delimiter, fieldCount = Infinity } = dialect;
  const fields: string[] = [];
  const lines = [first.text];
  let line = first;
  const pastSpaces = (from: number): number => {
    let at = from;
    while (line.text[at] === ' ' && !line.text.startsWith(delimiter, at)) at++;
    return at;
  };
  const fieldEnd = (from: number): number => {
    const end = line.text.indexOf(delimiter, from);
    return end < 0 ? line.text.length : end;
  };

  for (let at = 0; at <= line.text.length; at += delimiter.length) {
    const opening = pastSpaces(at);
    const openedOn = line;
    const plain = line.text.slice(at, fieldEnd(at));
    if (line.text[opening] !== '"') {
      fields.push(unguarded(plain));
      at += plain.length;
      continue;
    }
    let value = '';
    let from = opening + 1;
    for (;;) {
      const quote = line.text.indexOf('"', from);
      if (quote >= 0) {
        const isDoubled = line.text[quote + 1] === '"';
        value += line.text.slice(from, quote + Number(isDoubled));
        from = quote + 1 + Number(isDoubled);
        if (!isDoubled) break;
      } else {
        if (line.next >= bytes.length || fields.length >= fieldCount) return undefined;
        value += line.text.slice(from) + bytes.toString('latin1', line.end, line.next);
        line = lineAt(bytes, line.next, file);
        if (line.end - start > MAX_RECORD_BYTES) return undefined;
        lines.push(line.text);
        from = 0;
      }
    }
    const end = pastSpaces(from);
    if (end === fieldEnd(end)) {
      fields.push(unguarded(value));
      at = end;
    } else if (
      line === openedOn &&
      end < at + plain.length &&
      /^[^"]*("[^"]*"[^"]*)+$/.test(plain) &&
      !/"\s*$/.test(plain)
    ) {
      // The quotes are part of a text, as in: "BIG" GAUZE.
      fields.push(plain);
      at += plain.length;
    } else return undefined;
  }
  if (lines.length > 1 && swallowsRecords(lines, fields, dialect)) return undefined;
  const text = lines.length > 1 ? bytes.toString('utf8', start, line.end) : first.text;
  return { fields, text, lines: lines.length, next: line.next };
}

export function recordAt(bytes: Buffer, start: number, dialect: Dialect, file: string): RawRecord {
  const line = lineAt(bytes, start, file);
  const { delimiter, quoting } = dialect;
  const { text, next } = line;
  if (delimiter === '') return { fields: [text], text, lines: 1, next };
  if (quoting === 'backslashes') return { fields: splitEscaped(text, delimiter), text, lines: 1, next };
  if (quoting === 'none' || !text.includes('"')) return { fields: text.split(delimiter), text, lines: 1, next };
  const fault = 'a quote does not close at the end of its field';
  return (
    splitQuoted(bytes, start, line, dialect, file) ?? { fields: text.split(delimiter), text, fault, lines: 1, next }
  );
}

/** Nothing but spaces, padding and the end-of-file mark of old systems. */
export const isBlank = (text: string): boolean => text.replaceAll('\0', '').replaceAll('\x1a', '').trim() === '';
