import { type IsoDate, isIsoDate } from '../dates';
import { InputError } from '../errors';
import type { Layout } from './layout';

const DATE_PARTS: Readonly<Record<string, string>> = {
  yyyy: '(?<year>\\d{4})',
  yy: '(?<year>\\d\\d)',
  MM: '(?<month>\\d\\d)',
  dd: '(?<day>\\d\\d)',
};

const escape = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

function braces(inside: string, pattern: string): string {
  if (inside.includes(',')) return `(?:${inside.split(',').map(escape).join('|')})`;
  if (!/yy/.test(inside) || !inside.includes('MM')) {
    throw new InputError(`In the pattern ${pattern}, {${inside}} is neither a date such as {yyyyMMdd} nor {a,b}.`);
  }
  return escape(inside).replace(/yyyy|yy|MM|dd/g, (part) => DATE_PARTS[part] ?? part);
}

const compiled = new Map<string, RegExp>();

export function compilePattern(pattern: string): RegExp {
  const known = compiled.get(pattern);
  if (known) return known;
  const source = pattern.replace(/\{[^}]*\}|\[[^\]]+\]|./gs, (token) => {
    if (token === '*') return '.*?';
    if (token === '?') return '.';
    if (token.length === 1) return escape(token);
    return token.startsWith('{') ? braces(token.slice(1, -1), pattern) : token.replace(/^\[!/, '[^');
  });
  const expression = new RegExp(`^${source}$`, 'is');
  compiled.set(pattern, expression);
  return expression;
}

export interface NameMatch {
  /** The delivery date in the name, if the pattern has one. A month alone stands for its last day. */
  readonly shard?: IsoDate;
}

export function matchFileName(patterns: string | readonly string[], fileName: string): NameMatch | undefined {
  for (const pattern of [patterns].flat()) {
    const match = compilePattern(pattern).exec(fileName);
    if (!match) continue;
    const { year, month, day } = match.groups ?? {};
    if (year === undefined || month === undefined) return {};
    const fullYear = year.padStart(4, '20');
    const shard = `${fullYear}-${month}-${day ?? new Date(Date.UTC(Number(fullYear), Number(month), 0)).getUTCDate()}`;
    if (!isIsoDate(shard)) throw new InputError(`${fileName}: the date in the name does not exist (${pattern}).`);
    return { shard };
  }
  return undefined;
}

const PACKING = /(\.(gz|gzip|zip))+$/i;
const EXTENSIONS = ['txt', 'csv', 'tsv', 'tab', 'psv', 'dat', 'xlsx', 'parquet', 'jsonl', 'ndjson'];
const FORM = new RegExp(`(\\.(${EXTENSIONS.join('|')}))+$`, 'i');

/** A name without the endings that say how the file was saved. Two names with one stem are one file. */
export function stemOf(fileName: string): string {
  return fileName.replace(PACKING, '').replace(FORM, '');
}

/** The names that a file may have had before it was packed or, if `isResaved`, saved in another format. */
function earlierNames(fileName: string, isResaved: boolean): string[] {
  const unpacked = fileName.replace(PACKING, '');
  const stem = stemOf(fileName);
  const hasLostItsForm = isResaved ? stem !== fileName : unpacked !== fileName && stem === unpacked;
  return [unpacked, ...(hasLostItsForm ? [stem, ...EXTENSIONS.map((extension) => `${stem}.${extension}`)] : [])];
}

/** The name that an upload will have when it is complete, if this is a name that upload tools give meanwhile. */
export function finishedName(fileName: string): string | undefined {
  const suffixed = /^\.?(.+)\.(part|partial|filepart|tmp|temp|crdownload|uploading|inprogress)$/i.exec(fileName);
  const ofRsync = /^\.(.+\..+)\.[a-z0-9]{6}$/i.exec(fileName);
  return (suffixed ?? ofRsync)?.[1];
}

/**
 * The layouts that a file belongs to: those whose pattern matches its name or, failing that, a name that it had before
 * it was packed or saved again. Only packing is safe for a file whose form cannot be told from its content.
 */
export function layoutsOfFile(
  layouts: Readonly<Record<string, Pick<Layout, 'pattern' | 'format'>>>,
  fileName: string,
): (NameMatch & { readonly layout: string })[] {
  const matching = (namesFor: (format: Layout['format']) => string[]): (NameMatch & { layout: string })[] =>
    Object.entries(layouts).flatMap(([layout, { pattern, format }]) => {
      const found = namesFor(format)
        .map((name) => matchFileName(pattern, name))
        .find((match) => match !== undefined);
      return found ? [{ layout, ...found }] : [];
    });
  const tiers = [
    (): string[] => [fileName],
    (): string[] => earlierNames(fileName, false),
    (format: Layout['format']): string[] =>
      format === 'fixed-width' || format === 'postgres-copy' ? [] : earlierNames(fileName, true),
  ];
  for (const tier of tiers) {
    const found = matching(tier);
    if (found.length > 0) return found;
  }
  return [];
}
