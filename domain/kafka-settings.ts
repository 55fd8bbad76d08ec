import { z } from 'zod';
import { UsageError } from './errors';
import { describeIssues } from './pipeline/input';

/** How to reach Kafka: `kafka` in `burnish.config.ts`. */
export interface KafkaSettings {
  /** Each is `host:port`. */
  readonly brokers?: readonly string[];
  /** `true` trusts the machine's certificate authorities. */
  readonly tls?:
    | boolean
    | {
        readonly caFile?: string;
        readonly certFile?: string;
        readonly keyFile?: string;
        readonly keyPassword?: string;
      };
  readonly sasl?: {
    readonly mechanism?: 'plain' | 'scram-sha-256' | 'scram-sha-512';
    readonly username: string;
    readonly password: string;
  };
  /** Further librdkafka properties, for every client. */
  readonly properties?: Readonly<Record<string, string | number | boolean>>;
}

const text = z.string().min(1);
const settingsSchema = z.strictObject({
  brokers: z.array(text).default([]),
  tls: z
    .union([z.boolean(), z.strictObject({ caFile: text, certFile: text, keyFile: text, keyPassword: text }).partial()])
    .default(false),
  sasl: z
    .strictObject({
      mechanism: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']).default('plain'),
      username: text,
      password: text,
    })
    .optional(),
  properties: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).default({}),
});
export type KafkaConnection = z.infer<typeof settingsSchema>;

type Environment = Readonly<Record<string, string | undefined>>;

/** The configured values, with those of the environment that are set laid over them. */
function overlay(configured: unknown, values: Environment): unknown {
  const given = Object.entries(values).filter(([, value]) => value);
  if (given.length === 0) return configured;
  return { ...(typeof configured === 'object' ? configured : {}), ...Object.fromEntries(given) };
}

/** A flag outranks the environment, which outranks the configuration. Gives nothing where none names a broker. */
export function kafkaConnection(
  configured: KafkaSettings | undefined,
  env: Environment,
  brokersFlag?: string,
): KafkaConnection | undefined {
  const brokers = (brokersFlag ?? (env.KAFKA_BROKERS || undefined))?.split(',').map((broker) => broker.trim());
  if (env.KAFKA_TLS && !['true', 'false'].includes(env.KAFKA_TLS)) throw new UsageError('KAFKA_TLS is true or false.');
  const tls = overlay(configured?.tls, {
    caFile: env.KAFKA_TLS_CA_FILE,
    certFile: env.KAFKA_TLS_CERT_FILE,
    keyFile: env.KAFKA_TLS_KEY_FILE,
    keyPassword: env.KAFKA_TLS_KEY_PASSWORD,
  });
  const parsed = settingsSchema.safeParse({
    ...configured,
    brokers: brokers ?? configured?.brokers,
    tls: env.KAFKA_TLS ? env.KAFKA_TLS === 'true' && (tls || true) : tls,
    sasl: overlay(configured?.sasl, {
      mechanism: env.KAFKA_SASL_MECHANISM?.toLowerCase(),
      username: env.KAFKA_SASL_USERNAME,
      password: env.KAFKA_SASL_PASSWORD,
    }),
  });
  if (!parsed.success) throw new UsageError(`The Kafka settings are wrong: ${describeIssues(parsed.error)}.`);
  return parsed.data.brokers.length > 0 ? parsed.data : undefined;
}

export function requireKafka(connection: KafkaConnection | undefined): KafkaConnection {
  if (connection) return connection;
  throw new UsageError('No Kafka broker is named. Give --brokers, or set KAFKA_BROKERS or kafka.brokers.');
}
