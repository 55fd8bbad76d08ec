import { withThousands } from '../domain/money';
import type { Json } from '../domain/objects';

/** Keeps a file's name or a cell from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    JSON.stringify(character)
      .slice(1, -1)
      .replace(/\p{Cc}/u, '?'),
  );
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${withThousands(count)} ${count === 1 ? noun : plural}`;
}

/** Lines up rows under their headings. A column of numbers is set to the right. */
export function textTable(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const cells = [headings, ...rows].map((row) => row.map(printable));
  const columns = headings.map((_, index) => ({
    width: cells.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), 0),
    isNumeric: rows.every((row) => /^(-?[\d,]+(\.\d+)?%?|NULL|)$/.test(row[index] ?? '')),
  }));
  const line = (row: readonly string[]): string =>
    columns
      .map(({ width, isNumeric }, index) => (row[index] ?? '')[isNumeric ? 'padStart' : 'padEnd'](width))
      .join('  ')
      .trimEnd();
  return cells.map(line).join('\n');
}

export const indented = (text: string): string => text.replace(/^/gm, '  ');

/** A title over its body, or over nothing. */
export const section = (title: string, body: string): string =>
  body === '' ? `${title}: none` : `${title}\n${indented(body)}`;

export const tableSection = (title: string, headings: readonly string[], rows: readonly string[][]): string =>
  section(title, rows.length === 0 ? '' : textTable(headings, rows));

/** A word as it must be typed in a shell. */
export const shellWord = (word: string): string =>
  /^[\w./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export function warningLines(warnings: readonly string[]): string[] {
  return warnings.map((warning) => `Warning: ${printable(warning)}`);
}

/** A query's result, for a person to read. */
export function rowsAsText(rows: readonly Readonly<Record<string, Json>>[]): string {
  const [first] = rows;
  if (!first) return '(no rows)';
  const cell = (value: Json): string =>
    value === null ? 'NULL' : typeof value === 'string' ? value : JSON.stringify(value);
  return textTable(
    Object.keys(first),
    rows.map((row) => Object.values(row).map(cell)),
  );
}
