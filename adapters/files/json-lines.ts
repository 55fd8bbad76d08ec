// JSON Lines go through a parser that keeps a number's digits, where DuckDB's would round a long id or an amount.
import { isLosslessNumber, parse, stringify } from 'lossless-json';
import { InputError } from '../../domain/errors';
import { headersOf, matchHeader, simplify } from '../../domain/layout/header';
import { mapValues } from '../../domain/objects';
import { nearestMatch } from '../../domain/suggest';
import { slideOver } from './bytes';
import { checkColumnCount } from './limits';
import { fieldNames, NumberedCopy } from './numbered-copy';
import { type FileToOpen, namedColumns, plainNumber, type ReaderContext, type Records } from './records';
import { storedAsNumbers, storedSpelling } from './records';
import { isBlank, lineAt } from './split';
import type { TextFile } from './text';

/** The members of a line's object, or nothing if it has none. */
export function membersOf(line: string): [string, unknown][] | undefined {
  try {
    const value = line.trimStart().startsWith('{') ? parse(line) : undefined;
    return typeof value === 'object' && value !== null ? Object.entries(value) : undefined;
  } catch {
    return undefined;
  }
}

export function isJsonLines(head: Buffer, file: string): boolean {
  const start = head.toString('utf8', 0, 1024).trimStart();
  if (/^(\[\s*\{\s*"|\{\s*\n\s*")/.test(start)) {
    throw new InputError(`${file}: the file is one JSON value. Write it as JSON Lines, with one object on each line.`);
  }
  return /^\{\s*"(?:[^"\\]|\\.)*"\s*:/.test(start);
}

function cellOf(value: unknown): string | undefined {
  if (value === null || typeof value === 'string') return value ?? undefined;
  if (!isLosslessNumber(value)) return stringify(value);
  return /e/i.test(value.value) ? plainNumber(Number(value.value)) : value.value;
}

export async function forEachLine(
  text: TextFile,
  file: string,
  signal: AbortSignal,
  take: (line: string) => void,
  afterWindow?: () => Promise<void>,
): Promise<void> {
  let lines = 0;
  await slideOver(text.path, { start: 0, end: text.size }, signal, async (bytes, stop) => {
    let start = 0;
    for (; start < stop; lines++) {
      const line = lineAt(bytes, start, file);
      if (!isBlank(line.text)) take(line.text);
      start = line.next;
    }
    await afterWindow?.();
    return start;
  });
  if (lines !== text.lines) throw new InputError(`${file} has ${text.lines} lines, but ${lines} are accounted for.`);
}

export async function jsonRecords(
  file: FileToOpen,
  text: TextFile,
  { scratch, signal }: ReaderContext,
): Promise<Records> {
  const { name, layout } = file;
  const headers = headersOf(layout);
  const wanted = headers.map(simplify);
  const copy = await NumberedCopy.create(scratch.path('csv'), ',', wanted.length);
  const columnOfKey = new Map<string, number>();
  const numeric = new Set<number>();
  let count = 0;

  const take = (line: string): void => {
    const members = membersOf(line);
    let fault = members ? undefined : 'not a JSON object with one value for each key';
    const cells: (string | undefined)[] = [];
    for (const [key, value] of members ?? []) {
      let column = columnOfKey.get(key);
      if (column === undefined) {
        column = headers.includes(key) ? headers.indexOf(key) : wanted.indexOf(simplify(key));
        checkColumnCount(name, columnOfKey.set(key, column).size);
      }
      if (column < 0) continue;
      if (column in cells) fault = `two keys stand for ${headers[column]}`;
      if (isLosslessNumber(value)) numeric.add(column);
      cells[column] = cellOf(value);
    }
    copy.addFields(++count, cells, fault, line);
  };
  await forEachLine(text, name, signal, take, () => copy.flush());

  // Writers leave out a key that has no value, so one that never comes is refused only if it is needed or misspelt.
  const seen = new Set(columnOfKey.values());
  const unknown = [
    ...new Map([...columnOfKey].filter(([, at]) => at < 0).map(([key]) => [simplify(key), key])).values(),
  ];
  const columns = mapValues(layout.columns, (column, columnName) => ({
    ...column,
    optional:
      count === 0 || column.optional || !(column.required || nearestMatch(column.header ?? columnName, unknown)),
  }));
  const present = headers.filter((_, index) => seen.has(index));
  const { warnings } = matchHeader([...present, ...unknown], { ...layout, columns }, name);
  const absent = headers.filter((_, index) => !seen.has(index) && !Object.values(layout.columns)[index]?.optional);
  if (count > 0 && seen.size === 0) throw new InputError(`${name}: no record has any of the layout's columns.`);
  return {
    format: 'jsonl',
    source: `(SELECT ${namedColumns(layout, fieldNames(wanted.length))}, _record, _fault, _raw FROM ${copy.source})`,
    count,
    skipped: 0,
    spelling: storedSpelling(layout),
    warnings: [
      ...text.warnings,
      ...warnings,
      ...(count > 0 && absent.length > 0 ? [`${name}: no record has ${absent.join(', ')}.`] : []),
      ...storedAsNumbers(file, (column) => numeric.has(column)),
    ],
  };
}
