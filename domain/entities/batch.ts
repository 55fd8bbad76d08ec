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
  /** The row's `stored`. */
  get(key: string): string | undefined;
  allKeys(): Promise<Iterable<string>>;
}

/** What the stream has said of whole tables. */
export interface TableFacts {
  /** The latest truncate of each table. */
  readonly truncates: Map<string, Position>;
  readonly columnOrders: ColumnOrders;
}

export interface ChangedRow {
  readonly key: string;
  /** The state, a tab and the document. That is empty for an entity that is not there, and for a joined row. */
  readonly stored: string;
}

const isStored = (value: unknown): value is Stored => isRecord(value) && Array.isArray(value.seen);

export class Batch {
  readonly counts: Counts = { ...NO_COUNTS };
  readonly failures: Failure[] = [];
  /** By how many the current entities grew. Known once `changedRows` has run. */
  growth = 0;
  private readonly rows = new Map<string, Stored>();
  private readonly changed = new Map<string, TableMapping>();
  /** The last event of each row that left fields unsent. */
  private readonly partial = new Map<string, Message>();

  constructor(
    private readonly mapping: EntityMapping,
    private readonly stored: StoredStates,
    private readonly facts: TableFacts,
  ) {}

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
  }

  /** Forgets every row and its position, so that the source can be read again from its start. */
  async forgetAll(): Promise<void> {
    for (const key of await this.stored.allKeys()) {
      this.rows.set(key, { ...newRow(), isShown: this.row(key).isShown });
      this.changed.set(key, this.mapping.root);
    }
  }

  /** Ends the batch. */
  async changedRows(): Promise<ChangedRow[]> {
    await this.passOnJoinedRows();
    return Array.from(this.changed, ([key, table]) => {
      const row = this.row(key);
      const json = this.wholeRow(key, table);
      const document = json && !table.join ? documentOf(this.mapping, json, row.joined) : '';
      this.growth += Number(document !== '') - Number(row.isShown ?? false);
      row.isShown = document !== '';
      // Most rows are their own document, and are stored once.
      if (row.json === document) row.json = undefined;
      return { key, stored: `${JSON.stringify(row)}\t${document}` };
    });
  }

  private fail(failure: Failure): void {
    this.failures.push(failure);
    this.counts.errors++;
  }

  private storedRow(key: string): Stored | undefined {
    const stored = this.stored.get(key);
    if (stored === undefined) return undefined;
    const tab = stored.indexOf('\t');
    const row: unknown = JSON.parse(stored.slice(0, tab));
    if (!isStored(row)) throw new Error('A stored row has no state.');
    if (row.isShown) row.json ??= stored.slice(tab + 1);
    return row;
  }

  private row(key: string): Stored {
    let row = this.rows.get(key);
    if (!row) this.rows.set(key, (row = this.storedRow(key) ?? newRow()));
    return row;
  }

  private change(key: string, table: TableMapping, change: RowChange): boolean {
    const isChanged = applyChange(this.row(key), change, table.shape);
    if (isChanged) this.changed.set(key, table);
    return isChanged;
  }

  private apply(instruction: Instruction): boolean {
    const { key, mapping, operation, position, oldKey, newKey } = instruction;
    const row = this.row(key);
    if (operation === 'tombstone' && (row.isReplaying || (!row.json && row.at))) return false;
    const isTruncated = this.isTruncated(instruction);
    const isReplaying =
      (operation === 'delete' || instruction.isFlattened === true) && (isTruncated || isBehind(row, position));
    if (isReplaying !== (row.isReplaying ?? false)) {
      row.isReplaying = isReplaying;
      this.changed.set(key, mapping);
    }
    if (isTruncated) return false;

    if (newKey) this.carryOver(key, newKey, instruction);
    if (oldKey && instruction.unchanged.length > 0) {
      this.carryOver(oldKey, keyObjectOf(mapping.keyNames, key), instruction);
    }
    const hasLeft = oldKey !== undefined && this.change(oldKey, mapping, { ...instruction, values: undefined });
    const isChanged = this.change(key, mapping, instruction);
    if (isChanged && mapping.shape.couldLack(instruction.unchanged)) this.partial.set(key, instruction.message);
    return isChanged || hasLeft;
  }

  /** A row whose key changes takes its values along, as the event under the new key may not send them all. */
  private carryOver(from: string, to: Values, { mapping, position, table }: Instruction): void {
    const row = this.row(from);
    if (!row.json || isBehind(row, position)) return;
    const values = { ...mapping.shape.unpack(row.json), ...to };
    const unchanged = listed(mapping.shape.missingFrom(values));
    const change = { values, unchanged, position: position && justBefore(position), table };
    this.change(mapping.storageKey(to), mapping, change);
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
    for (const key of new Set([...(await this.stored.allKeys()), ...this.rows.keys()])) {
      if (!key.startsWith(`${mapping.name}[`)) continue;
      const row = this.row(key);
      if (row.json && (row.table ?? table) === (table ?? row.table)) {
        this.change(key, mapping, { unchanged: [], position });
      }
    }
    return true;
  }

  /** A row, if it is there and has all that it requires. */
  private wholeRow(key: string, { shape }: TableMapping): string | undefined {
    const { json, older } = this.row(key);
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
    const moves = [];
    for (const [key, table] of this.changed) {
      if (!table.join) continue;
      const owner = (json: string | undefined): string | undefined =>
        json && JSON.stringify(listed(table.join?.on).map((name) => table.shape.unpack(json)[name]));
      const json = this.wholeRow(key, table);
      moves.push({ key, join: table.name, json, from: owner(this.storedRow(key)?.json), to: owner(json) });
    }
    await this.stored.fetch(moves.flatMap(({ from, to }) => [from, to]).filter((key) => key !== undefined));
    const rowsOf = (owner: string, join: string): Record<string, string> => {
      this.changed.set(owner, this.mapping.root);
      const joined = (this.row(owner).joined ??= {});
      return (joined[join] = ownValue(joined, join) ?? {});
    };
    for (const { key, join, json, from, to } of moves) {
      if (from) delete rowsOf(from, join)[key];
      if (to && json) rowsOf(to, join)[key] = json;
    }
  }
}
