// The one loop that sees every byte of a text file. It makes no strings: it only tells the lines that DuckDB will
// read rightly from those that need `recordAt`.
import type { Dialect } from './split';

// An imported constant would cost a look-up for each byte.
const LF = 0x0a;
const CR = 0x0d;
const QUOTE = 0x22;
const SPACE = 0x20;
const PLUS = 0x2b;
const EQUALS = 0x3d;
const BACKSLASH = 0x5c;
const FIRST_OF_SEVERAL = 0xc0;
/** The first byte of a byte-order mark. */
const MARK = 0xef;
/** Stands in for the delimiter where a whole line is one field. */
const UNIT_SEPARATOR = '\x1f';

/** The delimiter under which DuckDB can read the dialect's lines as they are, if there is one. */
export function nativeDelimiter({ delimiter }: Dialect): string | undefined {
  if (delimiter === '') return UNIT_SEPARATOR;
  return /^[\t,|;~^:]$/.test(delimiter) ? delimiter : undefined;
}

export class LineCheck {
  /** For each field, whether any cell so far is padded, has a plus sign or is not ASCII. */
  readonly untidy: Uint8Array;
  private readonly delimiter: number;
  private readonly notable = new Uint8Array(256);
  private readonly hasQuotes: boolean;

  constructor(dialect: Dialect & { readonly fieldCount: number }) {
    this.untidy = new Uint8Array(dialect.fieldCount);
    this.delimiter = nativeDelimiter(dialect)?.charCodeAt(0) ?? -1;
    this.hasQuotes = dialect.quoting === 'quotes';
    const padding = dialect.delimiter === '' ? [] : [0, 0x09, SPACE, PLUS];
    if (padding.length > 0) this.notable.fill(1, FIRST_OF_SEVERAL);
    for (const byte of [LF, CR, QUOTE, ...padding, ...(dialect.quoting === 'backslashes' ? [BACKSLASH] : [])]) {
      this.notable[byte] = Number(byte !== this.delimiter);
    }
  }

  /** Where the line that begins at `start` has its line feed, or the bytes end; -1 unless it is one regular record. */
  endOf(bytes: Buffer, start: number): number {
    const { delimiter, notable } = this;
    const { length } = bytes;
    if (delimiter < 0 || !this.hasContent(bytes, start)) return -1;
    let field = 0;
    let at = start;
    for (; at < length; at++) {
      const byte = bytes[at] ?? LF;
      field += Number(byte === delimiter);
      if (notable[byte] === 0) continue;
      if (byte === LF) break;
      if (byte === QUOTE) {
        if (!this.hasQuotes || (at > start && bytes[at - 1] !== delimiter)) return -1;
        at = this.closingQuote(bytes, at, field);
        if (at < 0) return -1;
      } else if (byte === CR) {
        if (bytes[at + 1] !== LF) return -1;
      } else if (byte === BACKSLASH) return -1;
      else this.notePadding(bytes, at, field);
    }
    return field === this.untidy.length - 1 ? at : -1;
  }

  private hasContent(bytes: Buffer, start: number): boolean {
    for (let at = start; ; at++) {
      const byte = bytes[at] ?? LF;
      if (byte === LF || byte === MARK || byte === 0xc2) return false;
      if (byte > SPACE && byte !== this.delimiter && byte !== QUOTE) return true;
    }
  }

  private closingQuote(bytes: Buffer, opening: number, field: number): number {
    const { notable } = this;
    if (bytes[opening + 1] === EQUALS) return -1;
    for (let at = opening + 1; ; at++) {
      const byte = bytes[at] ?? LF;
      if (notable[byte] === 0 && byte !== 0x09) continue;
      if (byte === LF || byte === CR) return -1;
      if (byte !== QUOTE) this.notePadding(bytes, at, field);
      else if (bytes[at + 1] === QUOTE) at++;
      else return this.isEdge(bytes[at + 1]) ? at : -1;
    }
  }

  private isEdge(byte = LF): boolean {
    return byte === this.delimiter || byte === LF || byte === CR || byte === QUOTE;
  }

  private notePadding(bytes: Buffer, at: number, field: number): void {
    if (bytes[at] !== SPACE || this.isEdge(bytes[at - 1]) || this.isEdge(bytes[at + 1])) this.untidy[field] = 1;
  }
}
