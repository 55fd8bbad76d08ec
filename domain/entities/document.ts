import { compareText, omit } from '../objects';
import { listed } from './entity';
import { type EntityMapping, keyValuesOf } from './mapping';

/** The current rows of the other tables that name an entity: by join, then by the row's key. */
export type JoinedRows = Record<string, Record<string, string>>;

function compareKeys(left: string, right: string): number {
  const others = keyValuesOf(right);
  const orders = keyValuesOf(left).map((value, index) => {
    const other = others[index];
    return typeof value === 'number' && typeof other === 'number'
      ? value - other
      : compareText(String(value), String(other));
  });
  return orders.find((order) => order !== 0) ?? 0;
}

/** An entity as users see it. */
export function documentOf({ root, joins }: EntityMapping, json: string, joined: JoinedRows | undefined): string {
  if (joins.length === 0) return json;
  const document = root.shape.nest(root.shape.unpack(json));
  for (const { name, shape, join } of joins) {
    const rows = Object.entries(joined?.[name] ?? {})
      .sort(([left], [right]) => compareKeys(left, right))
      .map(([, row]) => omit(shape.nest(shape.unpack(row)), listed(join?.on)));
    document[name] = join?.many ? rows : rows.at(-1);
  }
  return JSON.stringify(document);
}
