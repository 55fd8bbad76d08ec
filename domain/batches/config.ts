import type { KafkaSettings } from '../kafka-settings';
import type { Validator } from './validators/validator';

/** A length of time with its unit, such as `500ms`, `30s`, `5m` or `2h`. */
export type Duration = `${number}${'ms' | 's' | 'm' | 'h' | 'd'}`;

export interface StreamSettings {
  readonly validator?: string;
  /** The header that holds a record's id. Of a batch's records with one id, only one counts. */
  readonly idHeader?: string;
  /** How long a whole batch waits for records in excess. 5 minutes by default. */
  readonly completionDelay?: Duration;
  /** How long a short batch waits, after `sendComplete` and after its latest record. An hour by default. */
  readonly deadline?: Duration;
}

/** A Management API that is not this home's own. */
export interface ManagementApiSettings {
  /** With its prefix, such as `https://hri.example.org/hri`. */
  readonly url?: string;
  /** Where tokens come from, by the client-credentials grant. Without it, no token is sent. */
  readonly tokenUrl?: string;
  readonly clientId?: string;
  readonly clientSecret?: string;
  readonly audience?: string;
}

export interface BatchSettings extends StreamSettings {
  readonly validators?: readonly Validator[];
  /** By input topic. These outrank the settings for all streams. */
  readonly streams?: Readonly<Record<string, StreamSettings>>;
  /** With `false`, `sendComplete` completes a batch at once, and streams have no `.out` and `.invalid`. */
  readonly validation?: boolean;
  readonly oidc?: { readonly issuer?: string; readonly audience?: string; readonly adminScope?: string };
  readonly managementApi?: ManagementApiSettings;
}

/** This job's part of `burnish.config.ts`. */
export interface BatchConfig {
  readonly kafka?: KafkaSettings;
  readonly batches?: BatchSettings;
}
