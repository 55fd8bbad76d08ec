import { Batch, type TableFacts } from '../../../domain/entities/batch';
import { defineEntity, type Entity } from '../../../domain/entities/entity';
import { errorRecord } from '../../../domain/entities/error-record';
import type { Message } from '../../../domain/entities/event';
import { field } from '../../../domain/entities/field';
import { EntityMapping } from '../../../domain/entities/mapping';
import { addCounts, NO_COUNTS } from '../../../domain/entities/run';
import { compareText } from '../../../domain/objects';

export const UNAVAILABLE = '__debezium_unavailable_value';

export const item = defineEntity({
  name: 'item',
  key: 'id',
  fields: { id: field.integer(), name: field.text(), note: field.text() },
});

/** A Debezium event. A number stands for PostgreSQL's `lsn`. */
export function debezium(op: string, row: object | null, source: number | object, before: object | null = null) {
  const position = typeof source === 'number' ? { lsn: source } : source;
  const images = op === 'd' ? { before: row, after: null } : { before, after: row };
  return { ...images, op, source: { name: 'db', table: 'items', ts_ms: 0, ...position } };
}

export function qlik(operation: string, data: object | null, counter: number, more: object = {}, beforeData?: object) {
  const changeSequence = operation === 'REFRESH' ? '' : `2023091103232500${String(counter).padStart(19, '0')}`;
  return { data, beforeData, headers: { operation, changeSequence, ...more } };
}

export class Keyed {
  constructor(
    readonly key: unknown,
    readonly value: unknown,
    readonly more: Partial<Message> = {},
  ) {}
}

const content = (value: unknown) =>
  value === null || typeof value === 'string' || Buffer.isBuffer(value) ? value : JSON.stringify(value);

/** Applies events in batches of these sizes to states that are kept in memory. */
export async function replay(events: unknown[], entity: Entity = item, sizes = [Infinity]) {
  const messages = events.map((event, offset): Message => {
    const { key, value, more } = event instanceof Keyed ? event : new Keyed(null, event);
    return { key: content(key), value: content(value), origin: 'test', tableHint: 'test', offset, ...more };
  });
  const [states, documents] = [new Map<string, string>(), new Map<string, string | undefined>()];
  const stored = { fetch: async () => {}, get: (key: string) => states.get(key), allKeys: async () => states.keys() };
  const facts: TableFacts = { truncates: new Map(), columnOrders: new Map() };
  const mapping = new EntityMapping(entity);
  const errors = [];
  let [counts, shown] = [NO_COUNTS, 0];
  for (let round = 0; messages.length > 0; round++) {
    const batch = new Batch(mapping, stored, facts);
    await batch.add(messages.splice(0, sizes[round % sizes.length]));
    for (const [key, state] of batch.changedRows) {
      states.set(key, state);
      documents.set(key, state.split('\t')[1]);
    }
    errors.push(...batch.failures.map((failure) => JSON.parse(errorRecord(failure, new Date(0)))));
    [counts, shown] = [addCounts(counts, batch.counts), shown + batch.growth];
  }
  const entities = [...documents]
    .sort(([left], [right]) => compareText(left, right))
    .flatMap(([, document]) => (document ? [JSON.parse(document)] : []));
  expect(shown).toBe(entities.length);
  return { entities, errors, counts };
}

/** The entities of faultless events, which must be the same in one batch as one at a time. */
export async function entitiesAfter(events: unknown[], entity: Entity = item) {
  const { entities, errors } = await replay(events, entity);
  expect(errors).toEqual([]);
  expect((await replay(events, entity, [1])).entities).toEqual(entities);
  return entities;
}
