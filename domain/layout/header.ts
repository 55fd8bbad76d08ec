import { InputError } from '../errors';
import { nearestMatch } from '../suggest';
import type { Layout } from './layout';

export interface HeaderMatch {
  /** For each of the layout's columns, in order, its field in a record; nothing for an optional one that is absent. */
  readonly positions: readonly (number | undefined)[];
  readonly fieldCount: number;
  readonly warnings: readonly string[];
}

const simplify = (name: string): string => name.toLowerCase().replace(/[\s_-]+/g, '');

export function byPosition(layout: Layout): HeaderMatch {
  const positions = Object.keys(layout.columns).map((_, index) => index);
  return { positions, fieldCount: positions.length, warnings: [] };
}

/** Finds the layout's columns in a header, whatever their order, letter case and spacing. */
export function matchHeader(header: readonly string[], layout: Layout, file: string): HeaderMatch {
  const found = header.map(simplify);
  const wanted = Object.entries(layout.columns).map(([name, column]) => ({ ...column, header: column.header ?? name }));
  const positions = wanted.map((column) => found.indexOf(simplify(column.header)));
  const unknown = header.filter((name, index) => name !== '' && !positions.includes(index));

  // A first line that has few of the columns may be data, so nothing in it is quoted.
  if (positions.filter((position) => position >= 0).length * 2 < wanted.filter(({ optional }) => !optional).length) {
    const expected = wanted.slice(0, 3).map((column) => column.header);
    throw new InputError(`${file}: the first line is not the header. Expected ${expected.join(', ')} and so on.`);
  }
  const repeated = header.find((name, index) => name !== '' && found.indexOf(simplify(name)) !== index);
  if (repeated !== undefined) throw new InputError(`${file}: two columns are called ${repeated}.`);

  const missing = wanted.filter((column, index) => positions[index] === -1 && !column.optional);
  if (missing.length > 0) {
    const named = missing.map((column) => {
      const nearest = nearestMatch(column.header, unknown);
      return nearest ? `${column.header} (the nearest is ${nearest})` : column.header;
    });
    throw new InputError(`${file}: no column ${named.join(', ')}.`);
  }
  return {
    positions: positions.map((position) => (position < 0 ? undefined : position)),
    fieldCount: header.length,
    warnings: unknown.map((name) => `${file}: the column ${name} is not in the layout, and was not loaded.`),
  };
}
