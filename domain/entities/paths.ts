import { isList, isRecord, type SourceRow, UNCHANGED } from './event';
import { parseExactly } from './json';

/** Finds a value in a row or in its event. Null and undefined both mean that there is none. */
export type Finder = (row: unknown, envelope: SourceRow) => unknown;

const PLACEHOLDER = '__debezium_unavailable_value';
const PLACEHOLDER_BYTES = Buffer.from(PLACEHOLDER);
const PLACEHOLDER_BASE64 = PLACEHOLDER_BYTES.toString('base64');

function isPlaceholder(value: unknown): boolean {
  if (typeof value === 'string') return value === PLACEHOLDER || value === PLACEHOLDER_BASE64;
  if (!isList(value)) return value === UNCHANGED;
  if (value.length === 1) return isPlaceholder(value[0]);
  return value.length === PLACEHOLDER_BYTES.length && value.every((byte, index) => byte === PLACEHOLDER_BYTES[index]);
}

/** A JSON column arrives as a string, and a path reads on into it. */
export const opened = (value: unknown): unknown =>
  typeof value === 'string' && /^\s*[[{]/.test(value) ? (parseExactly(value) ?? value) : value;

/** MongoDB's extended JSON wraps a value in an object that names its type. */
function unwrapped(value: unknown): unknown {
  if (!isRecord(value)) return value;
  if (value.$date !== undefined) return new Date(dateArgument(unwrapped(value.$date))).toJSON() ?? value;
  return value.$oid ?? value.$numberLong ?? value.$numberInt ?? value.$numberDecimal ?? value.$numberDouble ?? value;
}

const dateArgument = (sent: unknown): string | number =>
  typeof sent === 'string' && !/^-?\d+$/.test(sent) ? sent : Number(sent);

interface Step {
  readonly name: string;
  /** Oracle and Db2 send their columns' names in capitals. */
  readonly capitals: string;
  readonly isEach: boolean;
}

function follow(start: unknown, steps: readonly Step[], index: number): unknown {
  const step = steps[index];
  if (start === undefined || start === null) return start;
  if (isPlaceholder(start)) return UNCHANGED;
  if (!step) return unwrapped(start);
  const holder = opened(start);
  if (!isRecord(holder)) return undefined;
  const value = holder[step.name] ?? holder[step.capitals];
  if (!step.isEach || index === steps.length - 1 || isPlaceholder(value)) return follow(value, steps, index + 1);
  const items = opened(value);
  return isList(items) ? items.flatMap((item) => follow(item, steps, index + 1) ?? []) : items;
}

/** The first of these paths that has a value. The empty path is the row itself. */
export function finderOf(paths: readonly string[]): Finder {
  const routes = paths.map((path) => ({
    isInEnvelope: path.startsWith('$.'),
    steps: (path === '' ? [] : path.replace(/^\$\./, '').split('.')).map((step): Step => {
      const name = step.replace(/\[\]$/, '');
      return { name, capitals: name.toUpperCase(), isEach: name !== step };
    }),
  }));
  return (row, envelope) => {
    for (const { isInEnvelope, steps } of routes) {
      const value = follow(isInEnvelope ? envelope : row, steps, 0);
      if (value !== undefined && value !== null) return value;
    }
    return undefined;
  };
}
