import type { Message } from '../../domain/entities/event';
import type { Checkpoint } from '../../domain/entities/state';

export interface Source {
  /** Hands on up to `limit` messages from the checkpoints on, moves those, and says whether it reached the end. */
  read(
    checkpoints: Map<string, Checkpoint>,
    limit: number,
    take: (messages: Message[]) => Promise<void>,
  ): Promise<boolean>;
  close(): Promise<void>;
}

export interface EntityChange {
  /** The key's fields. */
  readonly key: Readonly<Record<string, unknown>>;
  /** JSON, or null for an entity that is gone. */
  readonly document: string | null;
}

/** A sink may be given a change more than once. */
export interface Sink {
  write(changes: readonly EntityChange[]): Promise<void>;
  close(): Promise<void>;
}
