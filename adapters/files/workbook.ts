// A sheet is written out as CSV, so that titles, headers and totals are found as in any other file.
import { appendFile, writeFile } from 'node:fs/promises';
import { csvLine } from '../../domain/csv';
import { InputError } from '../../domain/errors';
import { hasHeader } from '../../domain/layout/layout';
import { unknownName } from '../../domain/suggest';
import { delimitedRecords } from './delimited';
import { findHeader, headOf } from './frame';
import { inspect } from './inspect';
import { checkColumnCount } from './limits';
import { type FileToOpen, plainNumber, type ReaderContext, type Records } from './records';
import { storedAsNumbers, storedSpelling } from './records';
import type { TextFile } from './text';
import { type Attributes, listSheets, type NumberStyle, numberStyles, readXml } from './workbook-parts';
import { sharedTexts, withoutEscapes, type Workbook } from './workbook-parts';
import { Zip } from './zip';

/** Excel drops the rows of a longer file that it opens. */
const FULL_SHEET = 1_048_576;

interface Meanings {
  readonly texts: readonly string[];
  readonly styles: readonly NumberStyle[];
  readonly countsFrom1904: boolean;
}

export interface Sheet extends TextFile {
  readonly name: string;
  /** The columns in which some cell is a bare number. */
  readonly numeric: ReadonlySet<number>;
}

function shown(value: number, style: NumberStyle, countsFrom1904: boolean): string {
  if (typeof style === 'object' && Number.isSafeInteger(value) && value >= 0 && value < 1e15) {
    const digits = Array.from(String(value).padStart(style.mask.replaceAll('-', '').length, '0'));
    const masked = Array.from(style.mask).reduceRight((text, mark) => (mark === '0' ? digits.pop() : mark) + text, '');
    return digits.join('') + masked;
  }
  if (typeof style !== 'string' || value < 0 || value >= 2_958_466) return plainNumber(value);
  // Excel counts a 29 February 1900 that never was.
  const days = countsFrom1904 ? value - 24_107 : value - (value < 60 ? 25_568 : 25_569);
  const instant = new Date(Math.round(days * 86_400) * 1000).toISOString();
  if (value < 1 && (style === 'time' || !countsFrom1904)) return instant.slice(11, 19);
  return instant.slice(0, 19).replace('T00:00:00', '').replace('T', ' ');
}

const columnIndex = (reference: string): number =>
  Array.from(reference.replace(/[^A-Z]/g, '')).reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;

async function writeSheet(workbook: Workbook, part: string, meanings: Meanings, path: string): Promise<Set<number>> {
  const { name } = workbook;
  const numeric = new Set<number>();
  let output = '';
  let row: string[] = [];
  let cell: Attributes = {};
  let value: string | undefined;
  let [column, width, rows, rowTags] = [-1, 0, 0, 0];
  let [isValue, isPhonetic, isFormula] = [false, false, false];
  let carried = '';

  const textOfCell = (): string => {
    if (isFormula && !value && cell.t !== 'str') {
      throw new InputError(`${name}: a formula in row ${rows + 1} has no result. Open the workbook and save it again.`);
    }
    if (!value) return '';
    if (cell.t === 'b') return value === '0' ? 'FALSE' : 'TRUE';
    if (cell.t !== undefined && cell.t !== 'n' && cell.t !== 's') return withoutEscapes(value);
    const text = cell.t === 's' ? meanings.texts[Number(value)] : undefined;
    if (text !== undefined) return text;
    if (cell.t === 's' || !Number.isFinite(Number(value))) throw new InputError(`${name}: the workbook is damaged.`);
    const style = meanings.styles[Number(cell.s ?? 0)];
    if (!style) numeric.add(column);
    return shown(Number(value), style, meanings.countsFrom1904);
  };

  await writeFile(path, '', { mode: 0o600 });
  await readXml(workbook, part, {
    open(tag, attributes) {
      isPhonetic ||= tag === 'rPh';
      isFormula ||= tag === 'f';
      isValue = (tag === 'v' || tag === 't') && !isPhonetic;
      if (tag !== 'c') return;
      [cell, value, isFormula] = [attributes, undefined, false];
      column = attributes.r ? columnIndex(attributes.r) : column + 1;
    },
    text(piece) {
      if (isValue) value = (value ?? '') + piece;
    },
    close(tag) {
      isValue = false;
      if (tag === 'rPh') isPhonetic = false;
      const text = tag === 'c' ? textOfCell() : '';
      if (text !== '') {
        checkColumnCount(name, column + 1);
        row[column] = text;
      }
      if (tag !== 'row') return;
      width = Math.max(width, row.length);
      if (row.length > 0) output += `${csvLine(Array.from({ length: width }, (_, index) => row[index] ?? ''))}\n`;
      if (++rows === FULL_SHEET && row.length > 0) {
        throw new InputError(`${name}: the sheet is full to its last row, so rows were probably lost. Ask for CSV.`);
      }
      [row, column] = [[], -1];
    },
    async afterChunk(xml) {
      const text = carried + xml;
      const end = text.lastIndexOf('>') + 1;
      rowTags += text.slice(0, end).match(/<(\w+:)?row[\s/>]/g)?.length ?? 0;
      carried = text.slice(Math.max(end, text.lastIndexOf('<'))).slice(0, 32);
      if (output.length < 1 << 20) return;
      await appendFile(path, output);
      output = '';
    },
  });
  await appendFile(path, output);
  if (rows !== rowTags) throw new InputError(`${name}: the sheet has ${rowTags} rows, but ${rows} are accounted for.`);
  return numeric;
}

/** The sheet of this name or, without one, every visible sheet that has anything in it. */
export function sheetsOf(
  { path, name }: Omit<FileToOpen, 'layout'>,
  wanted: string | undefined,
  { scratch, signal }: ReaderContext,
): Promise<Sheet[]> {
  return Zip.with(path, name, async (zip) => {
    const workbook = { zip, name, signal };
    const { sheets, countsFrom1904 } = await listSheets(workbook);
    const chosen = sheets.filter((sheet) =>
      wanted === undefined ? !sheet.isHidden : sheet.name.toLowerCase() === wanted.toLowerCase(),
    );
    if (wanted !== undefined && chosen.length === 0) {
      throw new InputError(
        `${name}: ${unknownName(
          'sheet',
          wanted,
          sheets.map((sheet) => sheet.name),
        )}`,
      );
    }
    const meanings = { texts: await sharedTexts(workbook), styles: await numberStyles(workbook), countsFrom1904 };
    const written: Sheet[] = [];
    for (const sheet of chosen) {
      const csv = scratch.path('csv');
      const numeric = await writeSheet(workbook, sheet.path, meanings, csv);
      const { size, lines } = await inspect(csv, signal);
      if (size > 0)
        written.push({ name: sheet.name, path: csv, size, lines, numeric, encoding: 'utf-8', warnings: [] });
    }
    return written;
  });
}

export async function workbookRecords(original: FileToOpen, context: ReaderContext): Promise<Records> {
  const { name } = original;
  const header = hasHeader(original.layout) || original.layout.format === 'fixed-width';
  const layout = { ...original.layout, format: 'delimited', delimiter: ',', quote: true, header } as const;
  const file = { ...original, layout };
  const sheets = await sheetsOf(file, layout.sheet, context);
  const fitting: Sheet[] = [];
  for (const sheet of sheets) if (!header || findHeader(await headOf(sheet.path), file)) fitting.push(sheet);
  if (fitting.length > 1) {
    const names = fitting.map((sheet) => sheet.name).join(', ');
    throw new InputError(
      `${name}: the sheets ${names} all fit the layout. Name one as its sheet, or save each as a file.`,
    );
  }
  const sheet = fitting[0] ?? sheets[0];
  if (!sheet) throw new InputError(`${name}: the workbook is empty.`);
  const { frame, ...records } = await delimitedRecords(file, sheet, context, true);
  const unread = layout.sheet === undefined ? sheets.filter((other) => other !== sheet) : [];
  return {
    ...records,
    format: 'xlsx',
    spelling: { ...records.spelling, decimalMark: storedSpelling(layout).decimalMark },
    warnings: [
      ...records.warnings,
      ...unread.map((other) => `${name}: the sheet ${other.name} lacks the header, and was not loaded.`),
      ...storedAsNumbers(file, (column) => sheet.numeric.has(frame.positions[column] ?? -1)),
    ],
  };
}
