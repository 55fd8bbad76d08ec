import type { KafkaJS } from '@confluentinc/kafka-javascript';
import { InputError, isInputError } from '../../domain/errors';
import type { KafkaClients } from './client';

export const ADMIN_TIMEOUT_MS = 20_000;
const FIRST_TRY_MS = 2000;

export async function withAdmin<T>(clients: KafkaClients, use: (admin: KafkaJS.Admin) => Promise<T>): Promise<T> {
  const admin = clients.kafka.admin();
  await clients.connected(admin.connect());
  try {
    return await use(admin);
  } finally {
    await admin.disconnect();
  }
}

/** A short try comes first, so that a refused password is told without a long wait. */
export function listTopics(clients: KafkaClients, admin: KafkaJS.Admin): Promise<string[]> {
  const within = (timeout: number): Promise<string[]> => clients.connected(admin.listTopics({ timeout }));
  return within(FIRST_TRY_MS).catch((error: unknown) => {
    if (isInputError(error)) throw error;
    return within(ADMIN_TIMEOUT_MS);
  });
}

/** By partition, the next offset that a group will read. What an open transaction holds is not yet part of it. */
export async function committedOffsets(
  admin: KafkaJS.Admin,
  groupId: string,
  topic: string,
): Promise<Map<number, number>> {
  const topics = await admin.fetchOffsets({ groupId, timeout: ADMIN_TIMEOUT_MS });
  const partitions = topics.find((found) => found.topic === topic)?.partitions ?? [];
  return new Map(partitions.map(({ partition, offset }) => [partition, Number(offset)]));
}

/** By topic. All of them must exist. */
export async function partitionCounts(
  clients: KafkaClients,
  admin: KafkaJS.Admin,
  topics: string[],
): Promise<Map<string, number>> {
  const existing = await listTopics(clients, admin);
  const missing = topics.filter((topic) => !existing.includes(topic));
  if (missing.length > 0) throw new InputError(`Kafka has no topic ${missing.join(', ')}. Create the stream first.`);
  const described = await admin.fetchTopicMetadata({ topics, timeout: ADMIN_TIMEOUT_MS });
  return new Map(described.map(({ name, partitions }) => [name, partitions.length]));
}
