import type { KafkaSettings } from '../kafka-settings';

/** This job's part of `burnish.config.ts`. */
export interface BatchConfig {
  readonly kafka?: KafkaSettings;
}
