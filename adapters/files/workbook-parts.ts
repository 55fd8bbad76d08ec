// The parts of an .xlsx file that say what a sheet's cells mean.
import { StringDecoder } from 'node:string_decoder';
import { SaxesParser } from 'saxes';
import { InputError } from '../../domain/errors';
import type { Zip } from './zip';

/** The table of texts is held in memory. */
const MAX_SHARED_TEXT_BYTES = 512 << 20;

export type Attributes = Readonly<Record<string, string | undefined>>;

export interface XmlListener {
  readonly open?: (tag: string, attributes: Attributes) => void;
  readonly text?: (text: string) => void;
  readonly close?: (tag: string) => void;
  readonly afterChunk?: (xml: string) => Promise<void>;
}

export interface Workbook {
  readonly zip: Zip;
  readonly name: string;
  readonly signal: AbortSignal;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Reads a part, if the workbook has it. The parser expands no entities of the file's own. */
export async function readXml({ zip, name, signal }: Workbook, path: string, listener: XmlListener): Promise<void> {
  const entry = zip.find(path);
  if (!entry) return;
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => listener.open?.(localName(tag.name), tag.attributes));
  parser.on('text', (text) => listener.text?.(text));
  parser.on('cdata', (text) => listener.text?.(text));
  parser.on('closetag', (tag) => listener.close?.(localName(tag.name)));
  parser.on('error', () => {
    throw new InputError(`${name}: the workbook is damaged.`);
  });
  const decoder = new StringDecoder('utf8');
  for await (const chunk of zip.chunksOf(entry)) {
    signal.throwIfAborted();
    const xml = decoder.write(chunk);
    parser.write(xml);
    await listener.afterChunk?.(xml);
  }
  parser.close();
}

export const withoutEscapes = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

export async function sharedTexts(workbook: Workbook): Promise<string[]> {
  const path = 'xl/sharedStrings.xml';
  if ((workbook.zip.find(path)?.uncompressedSize ?? 0) > MAX_SHARED_TEXT_BYTES) {
    throw new InputError(
      `${workbook.name}: the workbook has more than 512 MiB of text, which is the limit. Save it as CSV.`,
    );
  }
  const texts: string[] = [];
  let text = '';
  let isText = false;
  let isPhonetic = false;
  await readXml(workbook, path, {
    open(tag) {
      isPhonetic ||= tag === 'rPh';
      isText = tag === 't' && !isPhonetic;
    },
    text: (piece) => (text += isText ? piece : ''),
    close(tag) {
      isText = false;
      if (tag === 'rPh') isPhonetic = false;
      if (tag !== 'si') return;
      texts.push(withoutEscapes(text));
      text = '';
    },
  });
  return texts;
}

/** How a style shows a number: as a date, a time of day, or digits in a mask of zeros such as a ZIP code's. */
export type NumberStyle = 'date' | 'time' | { readonly mask: string } | undefined;

function styleOf(id: number, code: string | undefined): NumberStyle {
  if (code === undefined) {
    if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return 'time';
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : undefined;
  }
  const mask = code.replace(/["\\]/g, '');
  if (/^0[0-]*0$/.test(mask)) return { mask };
  const symbols = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, '');
  if (/[dy]|mmm/i.test(symbols)) return 'date';
  return /[hs]/i.test(symbols) ? 'time' : undefined;
}

export async function numberStyles(workbook: Workbook): Promise<NumberStyle[]> {
  const codes = new Map<number, string | undefined>();
  const styles: NumberStyle[] = [];
  let section = '';
  await readXml(workbook, 'xl/styles.xml', {
    open(tag, { numFmtId, formatCode }) {
      const id = Number(numFmtId ?? 0);
      if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(tag)) section = tag;
      if (tag === 'numFmt' && section === 'numFmts') codes.set(id, formatCode);
      if (tag === 'xf' && section === 'cellXfs') styles.push(styleOf(id, codes.get(id)));
    },
  });
  return styles;
}

export interface SheetList {
  readonly sheets: readonly { readonly name: string; readonly path: string; readonly isHidden: boolean }[];
  readonly countsFrom1904: boolean;
}

export async function listSheets(workbook: Workbook): Promise<SheetList> {
  const paths = new Map<string | undefined, string>();
  await readXml(workbook, 'xl/_rels/workbook.xml.rels', {
    open: (_, { Id, Target = '' }) => paths.set(Id, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`),
  });
  const sheets: SheetList['sheets'][number][] = [];
  let countsFrom1904 = false;
  await readXml(workbook, 'xl/workbook.xml', {
    open(tag, attributes) {
      if (tag === 'workbookPr') countsFrom1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
      if (tag !== 'sheet') return;
      const path = paths.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]) ?? '';
      if (!workbook.zip.find(path)) throw new InputError(`${workbook.name}: the workbook is damaged.`);
      sheets.push({ name: attributes.name ?? '', path, isHidden: (attributes.state ?? 'visible') !== 'visible' });
    },
  });
  return { sheets, countsFrom1904 };
}
