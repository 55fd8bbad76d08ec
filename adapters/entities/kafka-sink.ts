import { framed } from '../../domain/entities/envelopes/framing';
import type { KafkaClients } from '../kafka/client';
import { openTopicWriter } from '../kafka/topic-writer';
import type { Sink } from './ports';
import type { SchemaIds } from './schema-registry';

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
