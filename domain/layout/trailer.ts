// A file's last record may not be data, but a statement about it.
import { InputError } from '../errors';
import { mapValues } from '../objects';
import type { Layout, Trailer, TrailerField } from './layout';

/** What a file says of itself. */
export interface Controls {
  readonly count?: number;
  /** For each column, the text of its total. */
  readonly totals: Readonly<Record<string, string>>;
  readonly warning?: string;
}

export interface LastRecord {
  readonly text: string;
  readonly fields: readonly string[];
}

function declared({ text, fields }: LastRecord, layout: Layout, trailer: Trailer, file: string): Controls | undefined {
  const isTrailer =
    layout.format === 'fixed-width' ? text.startsWith(trailer.marker) : fields[0]?.trim() === trailer.marker;
  if (!isTrailer) return undefined;
  const cellAt = (place: TrailerField): string =>
    (typeof place === 'number' ? (fields[place - 1] ?? '') : text.slice(place[0] - 1, place[0] - 1 + place[1])).trim();
  const totals = mapValues(trailer.totals ?? {}, cellAt);
  if (trailer.count === undefined) return { totals };
  const count = cellAt(trailer.count).replaceAll(',', '');
  if (!/^\d+$/.test(count)) throw new InputError(`${file}: the trailer's count of records is not a whole number.`);
  return { count: Number(count) - (trailer.alsoCounts ?? 0), totals };
}

/** The endings that need no declaring: `TRL,2`, a database client's `(2 rows)`, and a spreadsheet's row of totals. */
function customary(
  { fields }: LastRecord,
  layout: Layout,
  positions: readonly (number | undefined)[],
  file: string,
): Controls | undefined {
  const [label = '', ...others] = fields.map((field) => field.trim()).filter((field) => field !== '');
  const rowCount = /^\((\d+) rows?(?: affected)?\)$/.exec(label)?.[1];
  if (rowCount !== undefined && others.length === 0) return { count: Number(rowCount), totals: {} };

  if (/^(TRL|TRLR|TRAILER)$/i.test(label) && fields[0]?.trim() === label) {
    if (others.length === 1 && /^\d+$/.test(others[0] ?? '')) return { count: Number(others[0]), totals: {} };
    if (others.length + 1 >= positions.length) return undefined;
    return { totals: {}, warning: `${file}: the trailer was skipped unchecked. Describe it in the layout's trailer.` };
  }

  const areNumbers = others.length > 0 && others.every((field) => /^[-+$(]*\s*\d[\d., ]*[-)]?$/.test(field));
  if (!/^(grand )?totals?:?$/i.test(label) || !areNumbers) return undefined;
  const totals = Object.entries(layout.columns).flatMap(([name, { kind }], index) => {
    const cell = fields[positions[index] ?? -1]?.trim() ?? '';
    return kind === 'money' && cell !== '' && cell !== label ? [[name, cell] as const] : [];
  });
  return { totals: Object.fromEntries(totals), warning: `${file}: the last row holds totals, and was skipped.` };
}

/** What the last record states, or nothing if it is data. */
export function readTrailer(
  last: LastRecord | undefined,
  layout: Layout,
  positions: readonly (number | undefined)[],
  file: string,
): Controls | undefined {
  if (layout.trailer) {
    const controls = last && declared(last, layout, layout.trailer, file);
    if (controls) return controls;
    throw new InputError(
      `${file}: the file does not end with its trailer ${layout.trailer.marker}. It may be cut off.`,
    );
  }
  const isPlainTable = layout.format !== 'fixed-width' && layout.format !== 'postgres-copy';
  return last && isPlainTable && layout.trailer !== false ? customary(last, layout, positions, file) : undefined;
}
