import type { KafkaJS } from '@confluentinc/kafka-javascript';
import type { KafkaClients } from './client';

/** The broker's limit applies after compression, so the client's own is set out of the way. */
export const PRODUCER_PROPERTIES = {
  'compression.codec': 'zstd',
  'message.max.bytes': 100_000_000,
  'retry.backoff.ms': 20,
} as const;

/** A producer for the length of one piece of work. */
export async function withProducer<T>(
  clients: KafkaClients,
  properties: KafkaJS.ProducerConstructorConfig,
  use: (producer: KafkaJS.Producer) => Promise<T>,
): Promise<T> {
  const producer = clients.kafka.producer(properties);
  await clients.connected(producer.connect());
  try {
    return await use(producer);
  } finally {
    await producer.disconnect();
  }
}
