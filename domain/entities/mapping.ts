// From a message to what it asks of one row of one of an entity's tables.
import { crc32 } from 'node:zlib';
import { type Entity, type Join, listed, scalarFields, type SourceTable } from './entity';
import type { ColumnOrders } from './envelopes/qlik';
import { keyIn, open, recognise } from './envelopes/recognise';
import { type ChangeEvent, EventFault, isRecord, type Message, type SourceRow, UNCHANGED } from './event';
import type { Field } from './field';
import { mapValues } from '../objects';
import type { RowChange } from './row-state';
import { SCALARS } from './scalars';
import { scalarReader, Shape, type Values } from './shape';

/** One of an entity's source tables, made ready to read many rows. */
export class TableMapping {
  readonly shape: Shape;
  readonly keyNames: readonly string[];
  private readonly keyFields;

  /** `name` is the join's, and empty for the entity's own table. */
  constructor(
    readonly name: string,
    { fields, key }: SourceTable,
    readonly join?: Join,
  ) {
    const links = listed(join?.on);
    const withLinks = mapValues(fields, (field, name): Field =>
      links.includes(name) ? { ...field, required: true } : field,
    );
    this.shape = new Shape(withLinks);
    this.keyNames = listed(key);
    this.keyFields = scalarFields(fields, key).map(([name, field]) => ({
      name,
      field,
      read: scalarReader(field, name, name),
    }));
  }

  /** The key in a row or in a message's key, if all of it is there. */
  keyFrom(source: unknown, envelope: SourceRow): Values | undefined {
    if (source === undefined || source === null) return undefined;
    const key: Values = {};
    for (const { name, field, read } of this.keyFields) {
      const isBare = !isRecord(source) && this.keyFields.length === 1;
      const value = isBare ? SCALARS[field.type].read(source, field) : read(source, envelope);
      if (value === undefined || value === UNCHANGED || value === '') return undefined;
      key[name] = value;
    }
    return key;
  }

  /** What a row's state is stored under. */
  storageKey(key: Values): string {
    return this.name + JSON.stringify(this.keyNames.map((name) => key[name]));
  }
}

export interface Instruction extends RowChange {
  readonly operation: ChangeEvent['operation'];
  readonly mapping: TableMapping;
  readonly message: Message;
  /** Empty for a truncate. */
  readonly key: string;
  /** The row's key before an update that changed it. */
  readonly oldKey?: string;
  /** The row's key after a delete that is half of a change of key. */
  readonly newKey?: Values;
  readonly isFlattened?: boolean;
}

export interface Failure {
  readonly message: Message;
  readonly fault: EventFault;
  /** As it is stored, where the event got as far as naming its row. */
  readonly key?: string;
}

const NEW_KEY_HEADER = '__debezium.newkey';

export class EntityMapping {
  readonly root: TableMapping;
  readonly joins: readonly TableMapping[];
  private readonly byTable = new Map<string, TableMapping>();
  private readonly takesAnyTable: boolean;

  constructor(readonly entity: Entity) {
    this.root = new TableMapping('', entity);
    this.joins = Object.entries(entity.joins ?? {}).map(([name, join]) => new TableMapping(name, join, join));
    this.takesAnyTable = listed(entity.table).length === 0;
    for (const mapping of [this.root, ...this.joins]) {
      for (const table of listed((mapping.join ?? entity).table)) this.byTable.set(table.toLowerCase(), mapping);
    }
  }

  /** Nothing comes back for a message that is about none of the entity's rows. */
  read(message: Message, orders: ColumnOrders): Instruction | Failure | undefined {
    if (message.fault) return { message, fault: message.fault };
    let key: string | undefined;
    try {
      const opened = open(message);
      const event = recognise(opened.value, orders);
      if (!event || (event.operation === 'tombstone' && !opened.key)) return undefined;
      const mapping = this.mappingFor(event, opened.tableHint);
      if (!mapping) return undefined;
      const { operation, position, table, before, after, envelope, isFlattened } = event;
      if (operation === 'truncate') return { operation, mapping, message, key: '', position, table, unchanged: [] };

      const keyBefore = mapping.keyFrom(before, envelope);
      const rowKey =
        mapping.keyFrom(after, envelope) ??
        keyBefore ??
        mapping.keyFrom(event.key, envelope) ??
        (isFlattened && operation === 'upsert' ? undefined : mapping.keyFrom(keyIn(opened.key), envelope));
      if (!rowKey) throw new EventFault('missing_key', `The event has no ${mapping.keyNames.join(' and ')}.`);
      key = mapping.storageKey(rowKey);

      const isUpsert = operation === 'upsert';
      if (isUpsert && !after) throw new EventFault('invalid', 'The event inserts or updates, but has no row.');
      const row = isUpsert ? mapping.shape.read(after, envelope, rowKey) : undefined;
      const oldKey = isUpsert && keyBefore ? mapping.storageKey(keyBefore) : key;
      return {
        operation,
        mapping,
        message,
        key,
        position,
        table,
        isFlattened,
        values: row?.values,
        unchanged: row?.unchanged ?? [],
        checksum: crc32(opened.content),
        oldKey: oldKey === key ? undefined : oldKey,
        newKey: operation === 'delete' ? mapping.keyFrom(keyIn(opened.headers?.[NEW_KEY_HEADER]), {}) : undefined,
      };
    } catch (error) {
      // A stack that overflows on deep nesting must not block the stream either.
      const fault = error instanceof EventFault ? error : new EventFault('unparseable', 'The event could not be read.');
      return { message, fault, key };
    }
  }

  private mappingFor({ table }: ChangeEvent, hint: string): TableMapping | undefined {
    if (this.byTable.size === 0) return this.root;
    const named = this.byTable.get((table ?? hint).toLowerCase());
    if (named || this.takesAnyTable) return named ?? this.root;
    if (table !== undefined) return undefined;
    if (this.joins.length === 0) return this.root;
    throw new EventFault('unknown_envelope', 'Neither the event nor the name of its topic or file says its table.');
  }
}

export function keyValuesOf(storageKey: string): (string | number | boolean)[] {
  const values: unknown = JSON.parse(storageKey.slice(storageKey.indexOf('[')));
  const all: unknown[] = Array.isArray(values) ? values : [];
  return all.filter((value) => typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean');
}

export function keyObjectOf(names: readonly string[], storageKey: string): Values {
  const values = keyValuesOf(storageKey);
  return Object.fromEntries(names.map((name, index) => [name, values[index]]));
}
