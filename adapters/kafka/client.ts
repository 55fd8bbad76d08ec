// The one place that loads and configures Confluent's client.
import type * as Confluent from '@confluentinc/kafka-javascript';
import { InputError, isInputError, messageOf } from '../../domain/errors';
import type { KafkaConnection } from '../../domain/kafka-settings';
import { optionalPackage } from '../optional-package';

const PACKAGE = '@confluentinc/kafka-javascript';
const LOG_WARNINGS = 4;
const REPEAT_AFTER_MS = 60_000;
const REFUSAL = /authentication (error|failed)|certificate verify failed/i;

export type ClientProperties = Readonly<Record<string, string | number | boolean>>;

/** What every consumer needs. The last is worth a factor of ten on small records. */
export const CONSUMER_PROPERTIES = {
  'isolation.level': 'read_committed',
  'enable.auto.commit': false,
  'fetch.queue.backoff.ms': 10,
} as const;

export interface KafkaClients {
  readonly library: typeof Confluent;
  /** The promise-based clients: `kafka.consumer(…)`, `kafka.producer(…)`, `kafka.admin()`. */
  readonly kafka: Confluent.KafkaJS.Kafka;
  /** Brokers, TLS and SASL, for the library's callback-based clients. */
  readonly properties: ClientProperties;
  /** Passes on a client's complaint, unless it has just been made. */
  readonly warn: (message: string) => void;
  /** Awaits a client's `connect()`, and on failure says which brokers were tried and why. */
  readonly connected: <T>(connecting: Promise<T>) => Promise<T>;
}

/** Awaits a call of one of the library's callback-based clients, whose faults are plain objects. */
export function called<T = void>(start: (done: (error: unknown, result: T) => void) => unknown): Promise<T> {
  return new Promise((resolve, reject) =>
    start((error, result) => (error ? reject(new Error(messageOf(error))) : resolve(result))),
  );
}

async function loadLibrary(): Promise<typeof Confluent> {
  try {
    return await optionalPackage(PACKAGE, 'Kafka', () => import('@confluentinc/kafka-javascript'));
  } catch (error) {
    if (isInputError(error)) throw error;
    throw new InputError(
      `${PACKAGE} is installed, but its native part is not built for this Node. Allow its install script and run: ` +
        `npm rebuild ${PACKAGE} (in a checkout of Burnish: scripts/install-servers.sh kafka)`,
    );
  }
}

export function clientProperties({ brokers, tls, sasl, properties }: KafkaConnection): ClientProperties {
  const files = typeof tls === 'object' ? tls : {};
  const optional = {
    'ssl.ca.location': files.caFile,
    'ssl.certificate.location': files.certFile,
    'ssl.key.location': files.keyFile,
    'ssl.key.password': files.keyPassword,
    'sasl.mechanisms': sasl?.mechanism.toUpperCase(),
    'sasl.username': sasl?.username,
    'sasl.password': sasl?.password,
  };
  return {
    'bootstrap.servers': brokers.join(','),
    'client.id': 'burnish',
    'security.protocol': `${sasl ? 'sasl_' : ''}${tls ? 'ssl' : 'plaintext'}`,
    'allow.auto.create.topics': false,
    'enable.metrics.push': false,
    'socket.nagle.disable': true,
    log_level: LOG_WARNINGS,
    ...Object.fromEntries(Object.entries(optional).flatMap(([name, value]) => (value ? [[name, value]] : []))),
    ...properties,
  };
}

/** `say` gets the clients' warnings and errors, which the library would otherwise write to standard output. */
export async function openKafka(connection: KafkaConnection, say: (line: string) => void): Promise<KafkaClients> {
  const library = await loadLibrary();
  const saidAt = new Map<string, number>();
  // The call that a wrong password makes fail says only "transport failure". The reason comes as a warning.
  let refusal = { message: '', at: 0 };
  const warn = (message: string): void => {
    if (REFUSAL.test(message)) refusal = { message, at: Date.now() };
    const gist = message.replace(/\d+/g, '').slice(0, 120);
    if (Date.now() - (saidAt.get(gist) ?? 0) < REPEAT_AFTER_MS) return;
    saidAt.set(gist, Date.now());
    say(`Kafka: ${message}`);
  };
  const ignore = (): void => undefined;
  const logger: Confluent.KafkaJS.Logger = {
    error: warn,
    warn,
    info: ignore,
    debug: ignore,
    setLogLevel: ignore,
    namespace: () => logger,
  };
  const properties = clientProperties(connection);
  return {
    library,
    kafka: new library.KafkaJS.Kafka({ ...properties, kafkaJS: { brokers: connection.brokers, logger } }),
    properties,
    warn,
    connected: (connecting) =>
      connecting.catch((error: unknown) => {
        const what = `Kafka cannot be used at ${connection.brokers.join(', ')}`;
        if (Date.now() - refusal.at < REPEAT_AFTER_MS) throw new InputError(`${what}: ${refusal.message}`);
        throw new Error(`${what}: ${messageOf(error)}`);
      }),
  };
}
