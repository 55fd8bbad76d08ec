// Applies a batch of messages to the stored rows that it touches, and to no others.
import { ownValue } from '../objects';
import { documentOf, type JoinedRows } from './document';
import { listed } from './entity';
import type { ColumnOrders } from './envelopes/qlik';
import { EventFault, isRecord, type Message } from './event';
import { type EntityMapping, type Failure, type Instruction, keyObjectOf, type TableMapping } from './mapping';
import { comparePositions, justBefore, type Position } from './position';
import { applyChange, isBehind, newRow, type RowChange, type RowState } from './row-state';
import { type Counts, NO_COUNTS } from './run';
import type { Values } from './shape';

/** What is stored under one key. */
interface Stored extends RowState {
  joined?: JoinedRows;
  /** It is among the current entities. */
  isShown?: boolean;
}

export interface StoredStates {
  /** Makes these keys ready for `get`. */
  fetch(keys: readonly string[]): Promise<void>;
  /** As in `ChangedRows`. */
  get(key: string): string | undefined;
  allKeys(): Promise<Iterable<string>>;
}

/** What the stream has said of whole tables. */
export interface TableFacts {
  /** The latest truncate of each table. */
  readonly truncates: Map<string, Position>;
  readonly columnOrders: ColumnOrders;
}

/** By key: the state, a tab and the document. That is empty for an entity that is not there, and for a joined row. */
export type ChangedRows = ReadonlyMap<string, string>;

/** A row that the messages at hand touch. */
interface Entry {
  readonly key: string;
  row: Stored;
  readonly isNew: boolean;
  /** Set once it has to be stored again. */
  changedIn?: TableMapping;
}

const isStored = (value: unknown): value is Stored => isRecord(value) && Array.isArray(value.seen);

export class Batch {
  readonly counts: Counts = { ...NO_COUNTS };
  readonly failures: Failure[] = [];
  /** By how many the current entities grew. */
  growth = 0;
  /** By how many the stored keys grew, those of deleted and of joined rows among them. */
  newKeys = 0;
  /** Held as objects for a whole batch, rows would keep the garbage collector busy. */
  private readonly changed = new Map<string, string>();
  private readonly entries = new Map<string, Entry>();
  /** The last event of each row that left fields unsent. */
  private readonly partial = new Map<string, Message>();

  constructor(
    private readonly mapping: EntityMapping,
    private readonly stored: StoredStates,
    private readonly facts: TableFacts,
  ) {}

  get changedRows(): ChangedRows {
    return this.changed;
  }

  async add(messages: readonly Message[]): Promise<void> {
    const instructions: Instruction[] = [];
    const keys: string[] = [];
    this.counts.read += messages.length;
    for (const message of messages) {
      const read = this.mapping.read(message, this.facts.columnOrders);
      if (!read) this.counts.skipped++;
      else if ('fault' in read) this.fail(read);
      else {
        instructions.push(read);
        keys.push(read.key);
        if (read.oldKey) keys.push(read.oldKey);
        if (read.newKey) keys.push(read.mapping.storageKey(read.newKey));
      }
    }
    await this.stored.fetch(keys);
    for (const instruction of instructions) {
      const isApplied =
        instruction.operation === 'truncate' ? await this.truncate(instruction) : this.apply(instruction);
      this.counts[isApplied ? 'applied' : 'stale']++;
    }
    await this.settle();
  }

  /** Forgets every row and its position, so that the source can be read again from its start. */
  async forgetAll(): Promise<void> {
    for (const key of await this.stored.allKeys()) {
      const entry = this.entry(key);
      entry.row = { ...newRow(), isShown: entry.row.isShown };
      entry.changedIn = this.mapping.root;
    }
    await this.settle();
  }

  private async settle(): Promise<void> {
    await this.passOnJoinedRows();
    for (const entry of this.entries.values()) {
      const { key, row, isNew, changedIn } = entry;
      if (!changedIn) continue;
      const json = this.wholeRow(entry, changedIn);
      const document = json && !changedIn.join ? documentOf(this.mapping, json, row.joined) : '';
      this.growth += Number(document !== '') - Number(row.isShown ?? false);
      this.newKeys += Number(isNew);
      row.isShown = document !== '';
      // Most rows are their own document, and are stored once.
      if (row.json === document) row.json = undefined;
      // Joined, it is one flat string. Added up, it would be a tree of pieces for the garbage collector to copy.
      this.changed.set(key, [JSON.stringify(row), document].join('\t'));
    }
    this.entries.clear();
    this.partial.clear();
  }

  private fail(failure: Failure): void {
    this.failures.push(failure);
    this.counts.errors++;
  }

  private storedRow(key: string): Stored | undefined {
    const stored = this.changed.get(key) ?? this.stored.get(key);
    if (stored === undefined) return undefined;
    const tab = stored.indexOf('\t');
    const row: unknown = JSON.parse(stored.slice(0, tab));
    if (!isStored(row)) throw new Error('A stored row has no state.');
    if (row.isShown) row.json ??= stored.slice(tab + 1);
    return row;
  }

  private entry(key: string): Entry {
    let entry = this.entries.get(key);
    if (entry) return entry;
    const row = this.storedRow(key);
    this.entries.set(key, (entry = { key, row: row ?? newRow(), isNew: !row, changedIn: undefined }));
    return entry;
  }

  private change(entry: Entry, table: TableMapping, change: RowChange): boolean {
    const isChanged = applyChange(entry.row, change, table.shape);
    if (isChanged) entry.changedIn = table;
    return isChanged;
  }

  private apply(instruction: Instruction): boolean {
    const { key, mapping, operation, position, oldKey, newKey } = instruction;
    const entry = this.entry(key);
    const { row } = entry;
    if (operation === 'tombstone' && (row.isReplaying || (!row.json && row.at))) return false;
    const isTruncated = this.isTruncated(instruction);
    const isReplaying =
      (operation === 'delete' || instruction.isFlattened === true) && (isTruncated || isBehind(row, position));
    if (isReplaying !== (row.isReplaying ?? false)) {
      row.isReplaying = isReplaying;
      entry.changedIn = mapping;
    }
    if (isTruncated) return false;

    if (newKey) this.carryOver(key, newKey, instruction);
    if (oldKey && instruction.unchanged.length > 0) {
      this.carryOver(oldKey, keyObjectOf(mapping.keyNames, key), instruction);
    }
    const hasLeft =
      oldKey !== undefined && this.change(this.entry(oldKey), mapping, { ...instruction, values: undefined });
    const isChanged = this.change(entry, mapping, instruction);
    if (isChanged && mapping.shape.couldLack(instruction.unchanged)) this.partial.set(key, instruction.message);
    return isChanged || hasLeft;
  }

  /** A row whose key changes takes its values along, as the event under the new key may not send them all. */
  private carryOver(from: string, to: Values, { mapping, position, table }: Instruction): void {
    const { row } = this.entry(from);
    if (!row.json || isBehind(row, position)) return;
    const values = { ...mapping.shape.unpack(row.json), ...to };
    const unchanged = listed(mapping.shape.missingFrom(values));
    const change = { values, unchanged, position: position && justBefore(position), table };
    this.change(this.entry(mapping.storageKey(to)), mapping, change);
  }

  private isTruncated({ mapping, table, position }: Instruction): boolean {
    if (this.facts.truncates.size === 0 || !position) return false;
    const truncatedAt = this.facts.truncates.get(`${mapping.name}/${table ?? ''}`);
    return truncatedAt !== undefined && comparePositions(position, truncatedAt) < 0;
  }

  private async truncate({ mapping, table, position }: Instruction): Promise<boolean> {
    if (position) {
      const name = `${mapping.name}/${table ?? ''}`;
      const last = this.facts.truncates.get(name);
      if (last && comparePositions(position, last) <= 0) return false;
      this.facts.truncates.set(name, position);
    }
    for (const key of new Set([...(await this.stored.allKeys()), ...this.changed.keys(), ...this.entries.keys()])) {
      if (!key.startsWith(`${mapping.name}[`)) continue;
      const entry = this.entry(key);
      const { row } = entry;
      if (row.json && (row.table ?? table) === (table ?? row.table)) {
        this.change(entry, mapping, { unchanged: [], position });
      }
    }
    return true;
  }

  /** A row, if it is there and has all that it requires. */
  private wholeRow({ key, row: { json, older } }: Entry, { shape }: TableMapping): string | undefined {
    const missing = json && older && shape.couldLack(Object.keys(older)) && shape.missingFrom(shape.unpack(json));
    const message = missing ? this.partial.get(key) : undefined;
    if (message) {
      const reason = `${missing} is required, and no event has sent it yet. The row is held back until one does.`;
      this.partial.delete(key);
      this.counts.applied--;
      this.fail({ message, key, fault: new EventFault('incomplete', reason) });
    }
    return missing ? undefined : json;
  }

  /** A joined row is stored under its own key, as a delete may name no more, and is copied to the entity it names. */
  private async passOnJoinedRows(): Promise<void> {
    if (this.mapping.joins.length === 0) return;
    const moves = [];
    for (const entry of this.entries.values()) {
      const { key, changedIn: table } = entry;
      if (!table?.join) continue;
      const owner = (json: string | undefined): string | undefined =>
        json && JSON.stringify(listed(table.join?.on).map((name) => table.shape.unpack(json)[name]));
      const json = this.wholeRow(entry, table);
      moves.push({ key, join: table.name, json, from: owner(this.storedRow(key)?.json), to: owner(json) });
    }
    await this.stored.fetch(moves.flatMap(({ from, to }) => [from, to]).filter((key) => key !== undefined));
    const rowsOf = (owner: string, join: string): Record<string, string> => {
      const entry = this.entry(owner);
      entry.changedIn = this.mapping.root;
      const joined = (entry.row.joined ??= {});
      return (joined[join] = ownValue(joined, join) ?? {});
    };
    for (const { key, join, json, from, to } of moves) {
      if (from) delete rowsOf(from, join)[key];
      if (to && json) rowsOf(to, join)[key] = json;
    }
  }
}
