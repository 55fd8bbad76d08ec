// Splits text into records. A library parser cannot go on after a quote that never closes, and a claims file must.
import type { Layout } from '../../domain/layout/layout';

export interface RawRecord {
  readonly fields: readonly string[];
  /** The record as it stands in the file, without its line ending. */
  readonly text: string;
  readonly fault?: string;
}

/** A quoted field that is still open after this many lines never closes. */
const MAX_LINES_IN_RECORD = 100;

const withoutEnding = (line: string): string => line.replace(/\r?\n$/, '');

/** `open` if the text ends inside quotes, `broken` if something follows a closing quote. */
function splitFields(text: string, delimiter: string): string[] | 'open' | 'broken' {
  if (!text.includes('"')) return text.split(delimiter);
  const fields: string[] = [];
  for (let start = 0; ;) {
    let end: number;
    if (text[start] === '"') {
      let close = text.indexOf('"', start + 1);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      if (close < 0) return 'open';
      end = close + 1;
      if (end < text.length && !text.startsWith(delimiter, end)) return 'broken';
      fields.push(text.slice(start + 1, close).replaceAll('""', '"'));
    } else {
      end = text.indexOf(delimiter, start);
      if (end < 0) end = text.length;
      fields.push(text.slice(start, end));
    }
    if (end >= text.length) return fields;
    start = end + delimiter.length;
  }
}

/** The record that begins at a line, and the number of lines that it takes. */
function delimitedRecord(lines: readonly string[], first: number, delimiter: string): [RawRecord, number] {
  for (let count = 1; count <= MAX_LINES_IN_RECORD && first + count <= lines.length; count++) {
    const text = withoutEnding(lines.slice(first, first + count).join(''));
    const fields = splitFields(text, delimiter);
    if (fields === 'broken') break;
    if (fields !== 'open') return [{ fields, text }, count];
  }
  const text = withoutEnding(lines[first] ?? '');
  return [{ fields: text.split(delimiter), text, fault: 'a quote does not close at the end of its field' }, 1];
}

function fixedWidthRecord(line: string, layout: Layout): [RawRecord, number] {
  const text = withoutEnding(line);
  const fields = Object.values(layout.columns).map(({ at: [start, length] = [1, 0] }) =>
    text.slice(start - 1, start - 1 + length),
  );
  return [{ fields, text }, 1];
}

/** The records of a file, in batches. Blank lines are no records. */
export async function* recordsOf(batches: AsyncIterable<string[]>, layout: Layout): AsyncGenerator<RawRecord[]> {
  let lines: string[] = [];
  const take = (keep: number): RawRecord[] => {
    const records: RawRecord[] = [];
    let index = 0;
    while (index < lines.length - keep) {
      const [record, count] =
        layout.format === 'fixed-width'
          ? fixedWidthRecord(lines[index] ?? '', layout)
          : delimitedRecord(lines, index, layout.delimiter ?? ',');
      if (record.text.trim() !== '') records.push(record);
      index += count;
    }
    lines = lines.slice(index);
    return records;
  };
  for await (const batch of batches) {
    lines = lines.concat(batch);
    yield take(MAX_LINES_IN_RECORD);
  }
  yield take(0);
}
