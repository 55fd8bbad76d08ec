import { InputError, messageOf } from '../../domain/errors';
import { ADMIN_TIMEOUT_MS, listTopics, withAdmin } from './admin';
import type { KafkaClients } from './client';

const PARTITIONS = 2;
const SEND_TIMEOUT_MS = 30_000;

export interface TopicWriter {
  send(messages: { key: Buffer | string; value: Buffer | string | null }[]): Promise<void>;
  close(): Promise<void>;
}

/** Writes keyed records. It creates the topic if it is not there, and one that is there keeps its settings. */
export async function openTopicWriter(
  clients: KafkaClients,
  topic: string,
  cleanup: 'compact' | 'delete',
): Promise<TopicWriter> {
  await withAdmin(clients, async (admin) => {
    if ((await listTopics(clients, admin)).includes(topic)) return;
    const topics = [{ topic, numPartitions: PARTITIONS, configEntries: [{ name: 'cleanup.policy', value: cleanup }] }];
    await admin.createTopics({ topics, timeout: ADMIN_TIMEOUT_MS });
  });
  // Idempotence keeps a key's records in order through retries, and murmur2 puts a key where Java's clients would.
  const producer = clients.kafka.producer({
    'enable.idempotence': true,
    partitioner: 'murmur2_random',
    'message.timeout.ms': SEND_TIMEOUT_MS,
  });
  await clients.connected(producer.connect());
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
