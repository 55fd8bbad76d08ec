// A record's keys can be content too, such as member ids. So a message names only those that the schema itself names.

/** Every property that a JSON Schema names, at any depth. */
export function namesIn(schema: unknown, names = new Set<string>()): Set<string> {
  if (typeof schema !== 'object' || schema === null) return names;
  const properties: unknown = Reflect.get(schema, 'properties');
  if (typeof properties === 'object' && properties !== null) Object.keys(properties).forEach((name) => names.add(name));
  Object.values(schema).forEach((part) => namesIn(part, names));
  return names;
}

/** A path such as `Bundle.entry[0].resource`, with `*` for each key that is not among `names`. */
export function safePath(
  root: string,
  json: unknown,
  path: readonly PropertyKey[],
  names: ReadonlySet<string>,
): string {
  let text = root;
  let parent = json;
  for (const key of path.map(String)) {
    text += Array.isArray(parent) && /^\d+$/.test(key) ? `[${key}]` : `.${names.has(key) ? key : '*'}`;
    parent = typeof parent === 'object' && parent !== null ? Reflect.get(parent, key) : undefined;
  }
  return text.slice(0, 500);
}
