// Finds, from the two ends of a text file, its dialect, its header, its trailer, and the data between them.
import { InputError } from '../../domain/errors';
import { headerScorer, headersOf, isHeaderScore, matchHeader, noHeaderError } from '../../domain/layout/header';
import { hasHeader, type Layout } from '../../domain/layout/layout';
import { type Controls, readTrailer } from '../../domain/layout/trailer';
import { countLines, LF, readBytes } from './bytes';
import { checkColumnCount, MAX_RECORD_BYTES } from './limits';
import type { FileToOpen } from './records';
import { type Dialect, isBlank, lineAt, type RawRecord, recordAt } from './split';
import type { TextFile } from './text';

export const COMMON_DELIMITERS = [',', '|', '\t', ';', '~', '^'];
/** How many lines may stand above the header. */
const MAX_TITLE_LINES = 50;
const SAMPLE_RECORDS = 1000;
const TAIL_BYTES = 1 << 18;

export interface Frame {
  readonly dialect: Dialect & { readonly fieldCount: number };
  /** For each of the layout's columns, its field. */
  readonly positions: readonly (number | undefined)[];
  /** The names in the header or, without one, the layout's. A record that repeats them is not data. */
  readonly names: readonly string[];
  /** Where the data begins and ends, in bytes. */
  readonly start: number;
  readonly end: number;
  /** The lines before and after the data, and those of them that are titles or the trailer. */
  readonly outerLines: number;
  readonly skipped: number;
  readonly sample: readonly RawRecord[];
  readonly controls?: Controls;
  readonly warnings: readonly string[];
}

export const isEmptyRow = ({ fields }: RawRecord): boolean => fields.every(isBlank);

export const headOf = (path: string): Promise<Buffer> => readBytes(path, 0, 3 * MAX_RECORD_BYTES);

export function sampleOf(head: Buffer, start: number, dialect: Dialect, file: string, most: number): RawRecord[] {
  const records: RawRecord[] = [];
  for (let at = start; at < Math.min(head.length, 2 * MAX_RECORD_BYTES - 2) && records.length < most;) {
    const record = recordAt(head, at, dialect, file);
    if (!isEmptyRow(record)) records.push(record);
    at = record.next;
  }
  return records;
}

/** The dialects that a file of this layout may have, the declared one first. */
function dialectsFor(layout: Layout, head: Buffer): [Dialect, ...Dialect[]] {
  if (layout.format === 'fixed-width') return [{ delimiter: '', quoting: 'none' }];
  if (layout.format === 'postgres-copy') return [{ delimiter: layout.delimiter ?? '\t', quoting: 'backslashes' }];
  const quoting = layout.quote === false ? 'none' : 'quotes';
  const declared = layout.delimiter ?? ',';
  const announced = /^\ufeff?"?sep=([^"\r\n])/.exec(head.toString('utf8', 0, 16))?.slice(1) ?? [];
  const others = [...announced, ...COMMON_DELIMITERS].filter((delimiter) => delimiter !== declared);
  // Whatever saved the file with another delimiter did its own quoting.
  return [{ delimiter: declared, quoting }, ...others.map((delimiter): Dialect => ({ delimiter, quoting: 'quotes' }))];
}

interface FoundHeader {
  readonly dialect: Dialect;
  readonly record: RawRecord;
  readonly start: number;
  readonly titles: readonly string[];
}

export function findHeader(head: Buffer, { layout, name }: Omit<FileToOpen, 'path'>): FoundHeader | undefined {
  const scoreOf = headerScorer(layout);
  const dialects = dialectsFor(layout, head);
  const titles: string[] = [];
  let best: FoundHeader | undefined;
  let bestScore = 0;
  for (let start = 0; start < Math.min(head.length, MAX_RECORD_BYTES) && titles.length <= MAX_TITLE_LINES;) {
    const line = lineAt(head, start, name);
    if (!isBlank(line.text)) {
      for (const dialect of dialects) {
        const record = recordAt(head, start, dialect, name);
        const score = record.fault ? 0 : scoreOf(record.fields);
        if (score > bestScore) [best, bestScore] = [{ dialect, record, start, titles: [...titles] }, score];
      }
      if (bestScore === Object.keys(layout.columns).length) break;
      titles.push(line.text);
    }
    start = line.next;
  }
  return isHeaderScore(bestScore, layout) ? best : undefined;
}

type Top = Pick<Frame, 'dialect' | 'positions' | 'names' | 'start' | 'skipped' | 'warnings'>;

function topWithHeader(head: Buffer, file: FileToOpen): Top {
  const { name, layout } = file;
  const found = findHeader(head, file);
  if (!found && isBlank(head.toString())) throw new InputError(`${name}: the file is empty, without even a header.`);
  if (!found) throw noHeaderError(layout, name);
  const { dialect, record, titles } = found;
  const names = record.fields;
  checkColumnCount(name, names.length);
  const { positions, warnings } = matchHeader(names, layout, name);

  // Sorting a sheet can move the header down among the rows, and those above it must not pass for a title.
  const named = names.findLastIndex((field) => !isBlank(field)) + 1;
  const rowsAbove = titles.filter((title) => {
    const { fields } = recordAt(Buffer.from(title), 0, dialect, name);
    return fields.length >= named && fields.filter((field) => !isBlank(field)).length * 2 > named && /\d/.test(title);
  });
  if (rowsAbove.length > 0 && named > 4) {
    throw new InputError(`${name}: lines above the header look like records. The header must come before them.`);
  }
  const doubt = rowsAbove.length > 0 ? [`${name}: the lines above the header were skipped as a title.`] : [];

  // Database clients underline the header.
  const below = lineAt(head, record.next, name);
  const isUnderlined = /^--[-+ ]*$/.test(below.text.replaceAll(dialect.delimiter, '')) && named > 1;
  const start = isUnderlined ? below.next : record.next;

  // Some writers end every record with a delimiter but not the header, and some do the reverse.
  const sample = sampleOf(head, start, dialect, name, 20).slice(0, -1);
  const allHave = (count: number): boolean =>
    sample.length > 0 && sample.every(({ fields }) => fields.length === count && fields.slice(named).every(isBlank));
  const fieldCount = [names.length, named, named + 1].find(allHave) ?? names.length;
  return {
    dialect: { ...dialect, fieldCount },
    positions,
    names: names.slice(0, named),
    start,
    skipped: titles.length + Number(isUnderlined),
    warnings: [...warnings, ...doubt],
  };
}

function topByPosition(head: Buffer, { name, layout }: FileToOpen): Top {
  const names = headersOf(layout);
  const dialects = dialectsFor(layout, head);
  const common = { positions: names.map((_, index) => index), names, skipped: 0, warnings: [] };
  if (layout.format === 'fixed-width') {
    const start = hasHeader(layout) ? (sampleOf(head, 0, dialects[0], name, 1)[0]?.next ?? head.length) : 0;
    return { ...common, dialect: { ...dialects[0], fieldCount: 1 }, names: [], start };
  }
  checkColumnCount(name, names.length);
  const fits = (dialect: Dialect): boolean => {
    const sample = sampleOf(head, 0, dialect, name, 20);
    return sample.filter(({ fields }) => fields.length === names.length).length * 2 > sample.length;
  };
  const dialect = (names.length > 1 ? dialects.find(fits) : undefined) ?? dialects[0];
  return { ...common, dialect: { ...dialect, fieldCount: names.length }, start: 0 };
}

/** The last line that has anything in it, unless it is too long for a trailer. */
async function lastRecord(text: TextFile, top: Top, file: string): Promise<[RawRecord, Buffer] | undefined> {
  const from = Math.max(top.start, text.size - TAIL_BYTES);
  const tail = await readBytes(text.path, from, text.size - from);
  for (let end = tail.length; end > 0;) {
    const start = end > 1 ? tail.lastIndexOf(LF, end - 2) + 1 : 0;
    if (start === 0 && from > top.start) return undefined;
    const record = recordAt(tail.subarray(0, end), start, top.dialect, file);
    if (!isEmptyRow(record)) return [record, tail.subarray(start)];
    end = start;
  }
  return undefined;
}

export async function frameOf(text: TextFile, file: FileToOpen): Promise<Frame> {
  const { name, layout } = file;
  const head = await headOf(text.path);
  const top =
    hasHeader(layout) && layout.format !== 'fixed-width' ? topWithHeader(head, file) : topByPosition(head, file);
  const [last, ending = Buffer.alloc(0)] = (await lastRecord(text, top, name)) ?? [];
  const controls = readTrailer(last, layout, top.positions, name);
  const end = text.size - (controls ? ending.length : 0);
  const isCutOff = !controls && last && ending.at(-1) !== LF && last.fields.length < top.names.length;
  return {
    ...top,
    end,
    outerLines: countLines(head.subarray(0, top.start)) + (controls ? countLines(ending) : 0),
    skipped: top.skipped + (controls ? 1 : 0),
    sample: sampleOf(head.subarray(0, end), top.start, top.dialect, name, SAMPLE_RECORDS),
    controls,
    warnings: [
      ...top.warnings,
      ...(controls?.warning ? [controls.warning] : []),
      ...(isCutOff ? [`${name} ends in the middle of a record. It may be cut off.`] : []),
    ],
  };
}
