import type { layouts } from '../layouts';

export type LayoutName = keyof typeof layouts;
/** A record of a file, with its fields already joined. */
export type Emit = (layout: LayoutName, record: string) => void;

const DAY_MS = 86_400_000;

/** Days are counted from 1970. */
export const dayOf = (year: number, month: number, day: number): number => Date.UTC(year, month - 1, day) / DAY_MS;
export const compactDate = (day: number): string =>
  new Date(day * DAY_MS).toISOString().slice(0, 10).replaceAll('-', '');

// Millions of lines share a few hundred days.
const spelled = new Map<number, string>();

export function usDate(day: number): string {
  const text = spelled.get(day) ?? compactDate(day).replace(/(....)(..)(..)/, '$2/$3/$1');
  spelled.set(day, text);
  return text;
}

export const dollars = (cents: number): string => (cents / 100).toFixed(2);
export const padded = (number: number, width: number): string => String(number).padStart(width, '0');
