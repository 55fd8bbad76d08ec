import { InputError } from '../errors';
import { groupBy } from '../objects';
import { nearestMatch } from '../suggest';
import type { Layout } from './layout';

export interface HeaderMatch {
  /** For each of the layout's columns, in order, its field in a record; nothing for an optional one that is absent. */
  readonly positions: readonly (number | undefined)[];
  readonly warnings: readonly string[];
}

const MAX_NAMED_COLUMNS = 20;

/** What stays of a name whatever its letter case and spacing. */
export const simplify = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_.\0-]+/g, '');

export const headersOf = (layout: Layout): string[] =>
  Object.entries(layout.columns).map(([name, column]) => column.header ?? name);

/** Counts how many of the layout's columns a record names. */
export function headerScorer(layout: Layout): (fields: readonly string[]) => number {
  const wanted = headersOf(layout).map(simplify);
  return (fields) => {
    const found = new Set(fields.map(simplify));
    return wanted.filter((name) => found.has(name)).length;
  };
}

/** A record that names few of the columns may be data, so nothing in it is ever quoted. */
export function isHeaderScore(score: number, layout: Layout): boolean {
  return score > 0 && score * 2 >= Object.values(layout.columns).filter(({ optional }) => !optional).length;
}

export function noHeaderError(layout: Layout, file: string): InputError {
  return new InputError(
    `${file}: no header was found in the first lines. Expected ${headersOf(layout).slice(0, 3).join(', ')} and so on. ` +
      'If the file has none, or an unusual delimiter, say so in the layout.',
  );
}

/** Finds the layout's columns among a file's, whatever their order, letter case and spacing. */
export function matchHeader(header: readonly string[], layout: Layout, file: string): HeaderMatch {
  const names = header.map((name) => name.trim());
  const wanted = headersOf(layout);
  // Names such as "A B" and "AB" are two columns only where the layout spells out both.
  const alike = groupBy(new Set(wanted), simplify);
  const keyOf = (name: string): string => {
    const spellings = alike.get(simplify(name)) ?? [];
    return spellings.length > 1 && spellings.includes(name) ? name : simplify(name);
  };
  const found = names.map(keyOf);
  const repeated = names.find((name, index) => found[index] !== '' && found.indexOf(keyOf(name)) !== index);
  if (repeated !== undefined) throw new InputError(`${file}: two columns are called ${repeated}.`);

  const positions = wanted.map((name) => found.indexOf(keyOf(name)));
  const unknown = names.filter((name, index) => name !== '' && !positions.includes(index));
  const columns = Object.values(layout.columns);
  const missing = wanted.filter((_, index) => positions[index] === -1 && !columns[index]?.optional);
  if (missing.length > 0) {
    const named = missing.map((name) => {
      const nearest = nearestMatch(name, unknown);
      return nearest ? `${name} (the nearest is ${nearest})` : name;
    });
    throw new InputError(`${file}: no column ${named.join(', ')}.`);
  }
  const unnamed = unknown.length - MAX_NAMED_COLUMNS;
  return {
    positions: positions.map((position) => (position < 0 ? undefined : position)),
    warnings: [
      ...unknown
        .slice(0, MAX_NAMED_COLUMNS)
        .map((name) => `${file}: the column ${name.slice(0, 100)} is not in the layout, and was not loaded.`),
      ...(unnamed > 0 ? [`${file}: ${unnamed} more columns are not in the layout.`] : []),
    ],
  };
}
