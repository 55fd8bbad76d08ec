// Finds where each event of a file starts and ends, without parsing it, so that a broken one spoils no other.

const [TAB, NEWLINE, RETURN, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [9, 10, 13, 32, 34, 44, 58, 92];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];
const FRAME_BYTES = 5;

export interface Splitter {
  /** Whether a byte between two events belongs to neither. */
  isGap(byte: number | undefined): boolean;
  /** The end of the event that starts here, or -1 where the bytes run out first. */
  endOf(bytes: Buffer, start: number): number;
}

const isBlank = (byte: number | undefined): boolean =>
  byte === NEWLINE || byte === RETURN || byte === SPACE || byte === TAB;

const lines: Splitter = {
  isGap: isBlank,
  endOf(bytes, start) {
    // A schema's id may hold the byte of a line feed.
    const end = bytes.indexOf(NEWLINE, bytes[start] === 0 ? start + FRAME_BYTES : start);
    return end > start && bytes[end - 1] === RETURN ? end - 1 : end;
  },
};

/** Objects over several lines, one after another or in an array. */
const documents: Splitter = {
  isGap: (byte) => isBlank(byte) || byte === COMMA || byte === OPEN_LIST || byte === CLOSE_LIST,
  endOf(bytes, start) {
    let [depth, isInText, last] = [0, false, 0];
    for (let index = start; index < bytes.length; index++) {
      const byte = bytes[index] ?? 0;
      if (byte === NEWLINE) {
        const mayNest = !isInText && (last === COMMA || last === COLON || last === OPEN_LIST);
        // An object at the margin, where none can be nested, means that the one before it was cut short.
        if (depth === 0 || (bytes[index + 1] === OPEN_OBJECT && !mayNest)) return index;
        isInText = false;
      } else if (isInText) {
        if (byte === BACKSLASH) index++;
        else if (byte === QUOTE) isInText = false;
      } else if (byte === QUOTE) isInText = true;
      else if (byte === OPEN_OBJECT) depth++;
      else if (byte === CLOSE_OBJECT && --depth <= 0) return index + 1;
      else if (depth === 0 && (byte === COMMA || byte === CLOSE_LIST)) return index;
      if (!isBlank(byte)) last = byte;
    }
    return -1;
  },
};

/** Tells the form by a file's first characters. */
export function splitterFor(start: string): Splitter {
  const isSpread = /^\s*(\[\s*[{\]]|\{\s*\n|\{[^\n]*[,{[]\s*\n[ \t]+["{])/.test(start);
  return isSpread ? documents : lines;
}
