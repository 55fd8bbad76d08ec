// Reads topics from the entity's own checkpoints. No consumer group holds offsets, so none can disagree with the rows.
import type { KafkaConsumer, Metadata, Message as KafkaRecord, WatermarkOffsets } from '@confluentinc/kafka-javascript';
import { tableOfTopic } from '../../domain/entities/envelopes/recognise';
import { EventFault, type Message } from '../../domain/entities/event';
import type { Checkpoint } from '../../domain/entities/state';
import { InputError } from '../../domain/errors';
import { called, CONSUMER_PROPERTIES, type KafkaClients } from '../kafka/client';
import type { Source } from './ports';

const TIMEOUT_MS = 10_000;
const POLL_MS = 50;
const POLL_RECORDS = 2000;
/** A batch ends after this long, so that a steady trickle is applied without waiting for a full one. */
const BATCH_MS = 5000;
const MAX_BATCH_BYTES = 128 << 20;

interface Start {
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
}

const checkpointName = (topic: string, partition: number): string => `kafka:${topic}:${partition}`;

const messageOf = ({ topic, partition, offset, key, value, headers }: KafkaRecord): Message => ({
  value,
  key,
  headers: headers && Object.fromEntries(headers.flatMap((header) => Object.entries(header))),
  origin: topic,
  tableHint: tableOfTopic(topic),
  partition,
  offset,
});

async function partitionsOf(consumer: KafkaConsumer, topic: string): Promise<{ topic: string; partition: number }[]> {
  const { topics } = await called<Metadata>((done) => consumer.getMetadata({ topic, timeout: TIMEOUT_MS }, done));
  const partitions = topics.find(({ name }) => name === topic)?.partitions ?? [];
  if (partitions.length === 0) throw new InputError(`There is no topic ${topic}, or it may not be read.`);
  return partitions.map(({ id }) => ({ topic, partition: id }));
}

export async function openKafkaSource(
  { library, properties, connected, warn }: KafkaClients,
  topics: readonly string[],
  signal: AbortSignal,
): Promise<Source> {
  const consumer = new library.KafkaConsumer(
    {
      'group.id': 'burnish-cdc',
      'fetch.wait.max.ms': POLL_MS,
      ...properties,
      ...CONSUMER_PROPERTIES,
      'enable.partition.eof': true,
      event_cb: true,
    },
    { 'auto.offset.reset': 'earliest' },
  );
  consumer.on('event.error', ({ message }) => warn(message)).setDefaultConsumeTimeout(POLL_MS);
  await connected(called<unknown>((done) => consumer.connect({ topic: topics[0], timeout: TIMEOUT_MS }, done)));

  const close = async (): Promise<void> => void (await called<unknown>((done) => consumer.disconnect(done)));
  const partitions = await Promise.all(topics.map((topic) => partitionsOf(consumer, topic))).catch(
    async (error: unknown) => {
      await close();
      throw error;
    },
  );

  /** Where each partition with news starts. Events that the topic no longer has are reported, not passed over. */
  async function startsOf(checkpoints: Map<string, Checkpoint>, gaps: Message[]): Promise<Start[]> {
    const starts: Start[] = [];
    for (const { topic, partition } of partitions.flat()) {
      const { lowOffset, highOffset } = await connected(
        called<WatermarkOffsets>((done) => consumer.queryWatermarkOffsets(topic, partition, TIMEOUT_MS, done)),
      );
      let offset = checkpoints.get(checkpointName(topic, partition))?.offset ?? lowOffset;
      if (offset < lowOffset || offset > highOffset) {
        const reason = `The topic no longer has offset ${offset}, so events may be lost. Reading goes on at ${lowOffset}.`;
        gaps.push({
          value: null,
          origin: topic,
          tableHint: '',
          partition,
          offset,
          fault: new EventFault('gap', reason),
        });
        offset = lowOffset;
        checkpoints.set(checkpointName(topic, partition), { offset });
      }
      if (offset < highOffset) starts.push({ topic, partition, offset });
    }
    return starts;
  }

  return {
    async read(checkpoints, limit, take) {
      const gaps: Message[] = [];
      const starts = await startsOf(checkpoints, gaps);
      await take(gaps);
      const unfinished = new Set(starts.map(({ topic, partition }) => checkpointName(topic, partition)));
      const ends: Start[] = [];
      const onEnd = (end: Start): void => void ends.push(end);
      consumer.on('partition.eof', onEnd).assign(starts);
      try {
        let [room, bytes] = [limit, 0];
        const deadline = Date.now() + BATCH_MS;
        while (unfinished.size > 0 && room > 0 && bytes < MAX_BATCH_BYTES && Date.now() < deadline) {
          signal.throwIfAborted();
          const records = await called<KafkaRecord[]>((done) => consumer.consume(Math.min(room, POLL_RECORDS), done));
          // A partition's end may lie past its last record, behind the marker of a transaction.
          for (const { topic, partition, offset } of ends.splice(0)) {
            unfinished.delete(checkpointName(topic, partition));
            checkpoints.set(checkpointName(topic, partition), { offset });
          }
          for (const { topic, partition, offset, size } of records) {
            const name = checkpointName(topic, partition);
            if (offset >= (checkpoints.get(name)?.offset ?? 0)) checkpoints.set(name, { offset: offset + 1 });
            bytes += size;
          }
          room -= records.length;
          await take(records.map(messageOf));
        }
        return unfinished.size === 0;
      } finally {
        consumer.off('partition.eof', onEnd).unassign();
      }
    },
    close,
  };
}
