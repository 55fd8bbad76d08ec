// Opens a file that has no layout yet, by making it one in which every column is text.
import { InputError } from '../../domain/errors';
import type { Column } from '../../domain/layout/column';
import { simplify } from '../../domain/layout/header';
import type { FileFormat, Layout } from '../../domain/layout/layout';
import { groupBy } from '../../domain/objects';
import { COMMON_DELIMITERS, headOf, sampleOf } from './frame';
import { inspect } from './inspect';
import { forEachLine, isJsonLines, membersOf } from './json-lines';
import { checkColumnCount } from './limits';
import { parquetColumns } from './parquet';
import { type ReadFile, readFile } from './reader';
import type { ReaderContext } from './records';
import { isBlank, type RawRecord } from './split';
import { asText } from './text';
import { unpack, type Unpacked } from './unpack';

interface Shape {
  readonly format: FileFormat;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly sheet?: string;
  /** The columns' names, or nothing where the first record looks like data. */
  readonly header: readonly string[] | undefined;
  readonly fieldCount: number;
}

export interface FileProfile extends Shape, ReadFile {
  /** What the file was read with. Its columns are `c1`, `c2` and so on, each with its `header`. */
  readonly layout: Layout;
}

const SAMPLE_RECORDS = 200;

const looksLikeValue = (field: string): boolean =>
  /^[^\p{L}]*\d[^\p{L}]*$|\d{5}|\w@\w|^\d\d?[- ]\p{L}{3}[- ]\d|^\d{4}-\d\d-\d\d/u.test(field);

/** The usual number of fields in a sample, and the records that have it. */
function commonest(sample: readonly RawRecord[]): RawRecord[] {
  const groups = [...groupBy(sample, ({ fields }) => String(fields.length)).values()];
  const width = (group: readonly RawRecord[]): number => group[0]?.fields.length ?? 0;
  return groups.sort((left, right) => right.length - left.length || width(right) - width(left))[0] ?? [];
}

function tableShape(head: Buffer, name: string, delimiters: readonly string[]): Omit<Shape, 'encoding'> {
  const readings = delimiters.map((delimiter) => {
    const sample = sampleOf(head, 0, { delimiter, quoting: 'quotes' }, name, SAMPLE_RECORDS);
    const rows = commonest(sample.filter(({ fault }) => !fault));
    return { delimiter, rows, fieldCount: rows[0]?.fields.length ?? 0, share: rows.length / (sample.length || 1) };
  });
  const [best] = readings
    .filter(({ fieldCount, share }) => fieldCount > 1 && share >= 0.5)
    .sort((left, right) => Number(right.share > 0.9) - Number(left.share > 0.9) || right.fieldCount - left.fieldCount);
  if (!best) {
    const lines = sampleOf(head, 0, { delimiter: '', quoting: 'none' }, name, SAMPLE_RECORDS).map(({ text }) => text);
    const [first] = lines;
    if (first === undefined) throw new InputError(`${name}: the file is empty.`);
    const isOneColumn = /^"?[\p{L}_][\p{L}_ -]{0,40}\d?"?$/u.test(first) && !first.includes('  ');
    if (!isOneColumn) return { format: 'fixed-width', header: undefined, fieldCount: 1 };
    return { format: 'delimited', delimiter: ',', header: [first.replaceAll('"', '').trim()], fieldCount: 1 };
  }
  const { delimiter, rows, fieldCount } = best;
  checkColumnCount(name, fieldCount);
  // A spreadsheet pads a title to the width of the table.
  const first = rows.find(({ fields }) => fields.filter((field) => !isBlank(field)).length * 2 > fieldCount) ?? rows[0];
  const names = (first?.fields ?? []).map((field) => field.trim()).filter((field) => field !== '');
  const isHeader = names.length * 2 > fieldCount && !names.some(looksLikeValue);
  return {
    format: 'delimited',
    delimiter,
    header: isHeader ? names : undefined,
    fieldCount: isHeader ? names.length : fieldCount,
  };
}

async function shapeOf({ path, kind }: Unpacked, name: string, context: ReaderContext): Promise<Shape> {
  if (kind === 'parquet') {
    const header = (await parquetColumns(path, name, context)).map((column) => column.column_name);
    return { format: 'parquet', header, fieldCount: header.length };
  }
  if (kind === 'xlsx') {
    const sheets = await (await import('./workbook')).sheetsOf({ path, name }, undefined, context);
    const [largest] = sheets.toSorted((left, right) => right.size - left.size);
    if (!largest) throw new InputError(`${name}: the workbook is empty.`);
    const { header, fieldCount } = tableShape(await headOf(largest.path), name, [',']);
    return { format: 'xlsx', header, fieldCount, sheet: sheets.length > 1 ? largest.name : undefined };
  }
  const layout = { pattern: '*', columns: {} };
  const text = await asText({ path, name, layout }, await inspect(path, context.signal), context);
  const head = await headOf(text.path);
  if (!isJsonLines(head, name)) return { ...tableShape(head, name, COMMON_DELIMITERS), encoding: text.encoding };
  const keys = new Map<string, string>();
  await forEachLine(text, name, context.signal, (line) => {
    for (const [key] of membersOf(line) ?? []) if (!keys.has(simplify(key))) keys.set(simplify(key), key);
    checkColumnCount(name, keys.size);
  });
  return { format: 'jsonl', encoding: text.encoding, header: [...keys.values()], fieldCount: keys.size };
}

export async function profileFile(original: string, name: string, context: ReaderContext): Promise<FileProfile> {
  const unpacked = await unpack(original, name, context);
  const shape = await shapeOf(unpacked, name, context);
  const { format, delimiter, sheet, header, fieldCount } = shape;
  const columns = Array.from({ length: fieldCount }, (_, index): [string, Column] => [
    `c${index + 1}`,
    { kind: 'text', verbatim: true, header: header?.[index], at: format === 'fixed-width' ? [1, 1 << 20] : undefined },
  ]);
  const layout = { pattern: '*', format, delimiter, sheet, header: !!header, columns: Object.fromEntries(columns) };
  const read = await readFile({ path: unpacked.path, name, layout, shard: '1970-01-01', scope: 'profile' }, context);
  return { ...read, ...shape, layout };
}
