import type { Entity } from './entity';

/** This job's part of `burnish.config.ts`. */
export interface EntityConfig {
  /** Your own entities. One with a built-in entity's name takes its place. */
  readonly entities?: readonly Entity[];
  /** The URL of a schema registry. With one, entities are written to Kafka in its framing. */
  readonly schemaRegistry?: string;
}
