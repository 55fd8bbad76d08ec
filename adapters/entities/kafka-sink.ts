import { framed } from '../../domain/entities/envelopes/framing';
import { InputError, messageOf } from '../../domain/errors';
import type { KafkaClients } from '../kafka/client';
import type { Sink } from './ports';
import type { SchemaIds } from './schema-registry';

const PARTITIONS = 2;
const TIMEOUT_MS = 30_000;

export interface TopicWriter {
  send(messages: { key: Buffer | string; value: Buffer | string | null }[]): Promise<void>;
  close(): Promise<void>;
}

/** Creates the topic if it is not there. One that is there keeps its settings. */
export async function openTopicWriter(
  { kafka, connected }: KafkaClients,
  topic: string,
  cleanup: 'compact' | 'delete',
): Promise<TopicWriter> {
  const admin = kafka.admin();
  await connected(admin.connect());
  try {
    if (!(await connected(admin.listTopics())).includes(topic)) {
      const configEntries = [{ name: 'cleanup.policy', value: cleanup }];
      await admin.createTopics({ topics: [{ topic, numPartitions: PARTITIONS, configEntries }], timeout: TIMEOUT_MS });
    }
  } finally {
    await admin.disconnect();
  }
  // Idempotence keeps a key's records in order through retries, and murmur2 puts a key where Java's clients would.
  const producer = kafka.producer({
    'enable.idempotence': true,
    partitioner: 'murmur2_random',
    'message.timeout.ms': TIMEOUT_MS,
  });
  await connected(producer.connect());
  return {
    async send(messages) {
      try {
        if (messages.length > 0) await producer.send({ topic, messages });
      } catch (error) {
        const Failure = /too large/i.test(messageOf(error)) ? InputError : Error;
        throw new Failure(`The topic ${topic} could not be written: ${messageOf(error)}`);
      }
    },
    close: () => producer.disconnect(),
  };
}

/** An upsert topic: the key's fields as the key, and the entity or a tombstone as the value. */
export async function openKafkaSink(clients: KafkaClients, topic: string, ids: SchemaIds | undefined): Promise<Sink> {
  const writer = await openTopicWriter(clients, topic, 'compact');
  return {
    write: (changes) =>
      writer.send(
        changes.map(({ key, document }) => ({
          key: framed(JSON.stringify(key), ids?.key),
          value: document === null ? null : framed(document, ids?.value),
        })),
      ),
    close: () => writer.close(),
  };
}
