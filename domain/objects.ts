export type Json = null | boolean | number | string | Json[] | { [key: string]: Json | undefined };

/** Maps an object's values and keeps its keys in the type. */
export function mapValues<T extends object, V>(
  object: T,
  convert: (value: T[keyof T], key: string) => V,
): { [K in keyof T]: V };
export function mapValues<V>(
  object: Record<string, unknown>,
  convert: (value: unknown, key: string) => V,
): Record<string, V> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value, key)]));
}

/** The keys of a constant of our own, which has no others than its type says. */
export function keysOf<T extends object>(object: T): (keyof T & string)[];
export function keysOf(object: object): string[] {
  return Object.keys(object);
}

export function pick<T extends object, K extends keyof T>(object: T, keys: readonly K[]): Pick<T, K>;
export function pick(object: Record<string, unknown>, keys: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(keys.map((key) => [key, object[key]]));
}

export function omit<T extends object, K extends keyof T>(object: T, keys: readonly K[]): Omit<T, K>;
export function omit(object: Record<string, unknown>, keys: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
}

/** A look-up by a user's text, to which `constructor` is as unknown as any other word. */
export function ownValue<V>(object: Readonly<Record<string, V>>, key: string): V | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** Orders by code unit, so that the result does not depend on the machine's locale. */
export function compareText(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

export function total(numbers: readonly number[]): number {
  return numbers.reduce((sum, value) => sum + value, 0);
}
