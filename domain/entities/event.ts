import type { Position } from './position';

/** One record of a topic or a file. */
export interface Message {
  /** Null is a tombstone. */
  readonly value: Buffer | string | null;
  readonly key?: Buffer | string | null;
  readonly headers?: Readonly<Record<string, unknown>>;
  /** The topic, or the file's name. */
  readonly origin: string;
  /** The table that the origin's name suggests, for events that name none. */
  readonly tableHint: string;
  readonly partition?: number;
  /** The offset in a partition, or the record's number in a file. */
  readonly offset: number;
  /** What the source itself found wrong here. */
  readonly fault?: EventFault;
}

export type SourceRow = Record<string, unknown>;

/** Stands for a column that the source did not send because it did not change. */
export const UNCHANGED = Symbol('unchanged');

/** What every envelope comes down to. */
export interface ChangeEvent {
  readonly operation: 'upsert' | 'delete' | 'tombstone' | 'truncate';
  readonly before?: SourceRow;
  readonly after?: SourceRow;
  /** The key that the envelope itself gives. */
  readonly key?: unknown;
  readonly table?: string;
  readonly position: Position | null;
  /** A bare row, from a source whose deletes may be tombstones alone. */
  readonly isFlattened?: boolean;
  readonly envelope: SourceRow;
}

export type FaultType = 'unparseable' | 'unknown_envelope' | 'missing_key' | 'invalid' | 'incomplete' | 'gap';

/** Sends one event to the error sink. Its message names fields and never their values. */
export class EventFault extends Error {
  constructor(
    readonly type: FaultType,
    message: string,
  ) {
    super(message);
  }
}

export const isRecord = (value: unknown): value is SourceRow =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isList = (value: unknown): value is readonly unknown[] => Array.isArray(value);

export const textOrNothing = (value: unknown): string | undefined =>
  typeof value === 'string' && value !== '' ? value : undefined;
