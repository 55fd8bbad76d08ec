// From the names of sample files to layouts: which files are of one kind, and a pattern that takes next month's too.
import { isIsoDate } from '../dates';
import { matchFileName } from '../layout/file-pattern';
import { groupBy } from '../objects';

export interface NamedFile {
  readonly name: string;
  readonly headers: readonly string[];
}

export interface FileGroup<File> {
  readonly files: readonly File[];
  readonly patterns: readonly string[];
  /** What the names have in common, to call the layout by. */
  readonly stem: string;
  /** The form of the delivery date in the names. */
  readonly dateFormat?: string;
}

const NAME_DATES = [
  'yyyyMMdd',
  'yyyy-MM-dd',
  'yyyy_MM_dd',
  'MMddyyyy',
  'MM-dd-yyyy',
  'MM_dd_yyyy',
  'ddMMyyyy',
  'dd-MM-yyyy',
  'yyyyMM',
  'yyyy-MM',
  'yyyy_MM',
  'yyMMdd',
];
const ANY_NUMBER = '[0-9]*';

const literal = (text: string): string => text.replace(/[*?[\]{}]/g, '?');

/** The last date in this form that a name has. A time of day may follow a whole date. */
function dateIn(name: string, format: string): { start: number; end: number } | undefined {
  const groups: Record<string, string> = {
    yyyy: '(?<y>(?:19|20)\\d\\d)',
    yy: '(?<y>[0-4]\\d)',
    MM: '(?<m>\\d\\d)',
    dd: '(?<d>\\d\\d)',
  };
  const time = format === 'yyyyMMdd' ? '(?:\\d{4}|\\d{6})?' : '';
  const shape = new RegExp(
    `(?<!\\d)${format.replace(/yyyy|yy|MM|dd/g, (part) => groups[part] ?? part)}(?=${time}(?!\\d))`,
    'g',
  );
  const found = [...name.matchAll(shape)].findLast(({ groups: { y = '', m, d = '01' } = {} }) =>
    isIsoDate(`${y.padStart(4, '20')}-${m}-${d}`),
  );
  return found && { start: found.index, end: found.index + format.length };
}

function patternOf(
  name: string,
  format: string | undefined,
  number: (digits: string, index: number) => string,
): string {
  const date = format === undefined ? undefined : dateIn(name, format);
  let index = 0;
  const general = (text: string): string => literal(text).replace(/\d+/g, (digits) => number(digits, index++));
  return date ? `${general(name.slice(0, date.start))}{${format}}${general(name.slice(date.end))}` : general(name);
}

export const headerKey = (header: string): string => header.toLowerCase().replace(/[\s_-]+/g, '');

function haveLikeColumns(left: NamedFile, right: NamedFile): boolean {
  const known = new Set(left.headers.map(headerKey));
  const shared = right.headers.filter((header) => known.has(headerKey(header))).length;
  return shared >= 0.8 * Math.max(left.headers.length, right.headers.length);
}

const stemOf = (name: string): string => name.replace(/(\.[a-z]\w{0,6}){1,2}$/i, '');

function describe<File extends NamedFile>(files: readonly File[], all: readonly File[]): FileGroup<File> {
  const names = [...new Set(files.map(({ name }) => name))];
  const dateFormat = NAME_DATES.find((format) => names.every((name) => dateIn(name, format)));
  const patterns = (number: (digits: string, index: number) => string): string[] => [
    ...new Set(names.map((name) => patternOf(name, dateFormat, number))),
  ];
  const numbers: Set<string>[] = [];
  const exact = patterns((digits, index) => ((numbers[index] ??= new Set()).add(digits), digits));
  const varying = patterns((digits, index) => (numbers[index]?.size === 1 ? digits : ANY_NUMBER));
  const takesNoOther = (candidates: readonly string[]): boolean =>
    all.every((file) => names.includes(file.name) || !matches(candidates, file.name));
  const chosen = [patterns(() => ANY_NUMBER), varying, exact].find(takesNoOther) ?? names.map(literal);
  const isDated = chosen.some((pattern) => pattern.includes('{'));
  const stem = stemOf(chosen[0] ?? '')
    .replaceAll(ANY_NUMBER, '_')
    .replace(/\{.*\}/, '_');
  return {
    files,
    patterns: chosen,
    stem: stem.replace(/[\W_]+/g, '_').toLowerCase(),
    dateFormat: isDated ? dateFormat : undefined,
  };
}

function matches(patterns: readonly string[], name: string): boolean {
  try {
    return matchFileName(patterns, name) !== undefined;
  } catch {
    // It has the pattern's shape with a date that does not exist, which would stop a load just the same.
    return true;
  }
}

/** Files are of one kind if their names differ only in numbers and they have nearly the same columns. */
export function groupFiles<File extends NamedFile>(
  files: readonly File[],
  canShareLayout: (left: File, right: File) => boolean,
): FileGroup<File>[] {
  return [...groupBy(files, ({ name }) => stemOf(name).toLowerCase().replace(/\d+/g, '0')).values()].flatMap(
    (alike) => {
      const kinds: File[][] = [];
      for (const file of alike) {
        const kind = kinds.find(([first]) => first && haveLikeColumns(first, file) && canShareLayout(first, file));
        if (kind) kind.push(file);
        else kinds.push([file]);
      }
      return kinds.map((kind) => describe(kind, files));
    },
  );
}

/** Writes the 13th of February 2001, which cannot be read in another order. */
export function inventedDate(format: string): string {
  const parts: Record<string, string> = { yyyy: '2001', yy: '01', MMM: 'Feb', MM: '02', dd: '13' };
  return format.replace(/yyyy|yy|MMM|MM|dd/g, (part) => parts[part] ?? part);
}

/** A name that a pattern from `groupFiles` takes. */
export function inventedName(pattern: string): string {
  return pattern
    .replaceAll(ANY_NUMBER, '1')
    .replaceAll('?', '_')
    .replace(/\{(.*)\}/, (_, format: string) => inventedDate(format));
}
