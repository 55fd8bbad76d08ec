import type { Message, MessageHeader } from '@confluentinc/kafka-javascript';
import { CONSUMER_PROPERTIES } from '../../../adapters/kafka/client';
import { PRODUCER_PROPERTIES, withProducer } from '../../../adapters/kafka/producer';
import { topicsOf } from '../../../domain/batches/topics';
import { type CommandOptions, eventually, startBurnish } from '../../support/command';
import type { startKafka } from '../../support/servers/kafka';

export type Broker = Awaited<ReturnType<typeof startKafka>>;

export const STREAM_CONFIG = { numPartitions: 1, retentionMs: 3_600_000 };
export const PATIENCE_MS = 240_000;

export async function startService(words: string[], options: CommandOptions) {
  const service = startBurnish([...words, '--json'], options);
  return { ...service, ready: JSON.parse(await service.firstLine()) };
}

/** A `burnish serve` process, and a client for it. */
export async function startApi(flags: string[], options: CommandOptions) {
  const service = await startService(['serve', '--port', '0', ...flags], options);
  const url: string = service.ready.url;
  async function call(method: string, path: string, body?: unknown, token?: string) {
    const response = await fetch(url + path, {
      method,
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, body: text ? JSON.parse(text) : undefined, headers: response.headers };
  }
  return { ...service, url, call };
}
export type Api = Awaited<ReturnType<typeof startApi>>;

/** Follows topics as a consumer does, seeing only what was committed. */
export async function follow(broker: Broker, topics: string[], partitions = 1) {
  const consumer = new broker.library.KafkaConsumer({
    ...broker.properties,
    ...CONSUMER_PROPERTIES,
    'group.id': 'test',
  });
  await new Promise((resolve, reject) => consumer.connect({}, (error) => (error ? reject(error) : resolve(null))));
  consumer.assign(
    topics.flatMap((topic) =>
      Array.from({ length: topic.endsWith('.out') ? partitions : 1 }, (_, partition) => ({
        topic,
        partition,
        offset: 0,
      })),
    ),
  );
  consumer.setDefaultConsumeTimeout(50);
  const messages: Message[] = [];
  let isFollowing = true;
  const following = (async () => {
    while (isFollowing)
      messages.push(
        ...(await new Promise<Message[]>((resolve) => consumer.consume(5000, (_, got) => resolve(got ?? [])))),
      );
  })();
  return {
    messages,
    async stop() {
      isFollowing = false;
      await following;
      await new Promise((resolve) => consumer.disconnect(resolve));
    },
  };
}

const batchIdOf = ({ headers }: { headers?: MessageHeader[] }) => headers?.find((h) => h.batchId)?.batchId.toString();

/** A new stream of the tenant `clinic`, with an integrator that writes to it and a consumer that follows it. */
export async function openStream(broker: Broker, api: Api, name: string, numPartitions = 1, token?: string) {
  await api.call('POST', '/tenants/clinic', undefined, token);
  const made = await api.call('POST', `/tenants/clinic/streams/${name}`, { ...STREAM_CONFIG, numPartitions }, token);
  expect(made.status).toBe(201);
  const topics = topicsOf('clinic', name);
  const seen = await follow(broker, [topics.out, topics.invalid, topics.notification], numPartitions);
  const of = (topic: string, id?: string) =>
    seen.messages.filter(
      (m) => m.topic === topic && (m.topic === topics.notification ? `${m.key}` : batchIdOf(m)) === id,
    );
  const parsed = (topic: string, id?: string) => of(topic, id).map(({ value }) => JSON.parse(`${value}`));

  const stream = {
    topics,
    seen,
    out: (id: string) => of(topics.out, id),
    invalid: (id?: string) => parsed(topics.invalid, id),
    notifications: (id: string) => parsed(topics.notification, id),
    statuses: (id: string) => stream.notifications(id).map(({ status }) => status),
    /** The notification with which the batch reaches a status. */
    reaches: (id: string, status: string) =>
      eventually(() => stream.notifications(id).find((batch) => batch.status === status), PATIENCE_MS),
    async start(more: object = {}): Promise<string> {
      const batch = { name, topic: topics.in, dataType: 'claims', ...more };
      const { status, body } = await api.call('POST', '/tenants/clinic/batches', batch, token);
      expect(status).toBe(201);
      return body.id;
    },
    async act(id: string, action: string, body: object = {}) {
      expect((await api.call('PUT', `/tenants/clinic/batches/${id}/action/${action}`, body, token)).status).toBe(200);
    },
    sendComplete: (id: string, expectedRecordCount: number) => stream.act(id, 'sendComplete', { expectedRecordCount }),
    send: (batchId: string, values: (string | Buffer)[], headersOf?: (index: number) => object) =>
      withProducer(broker, { ...PRODUCER_PROPERTIES, 'enable.idempotence': true }, async (producer) => {
        const messages = values.map((value, index) => ({
          value,
          partition: index % numPartitions,
          headers: { batchId, ...headersOf?.(index) },
        }));
        while (messages.length > 0) await producer.send({ topic: topics.in, messages: messages.splice(0, 20_000) });
      }),
    /** Waits until all that was sent has been dealt with, by following a last record through each partition. */
    async drain() {
      const id = await stream.start();
      await stream.send(id, Array(numPartitions).fill('{"resourceType":"Bundle","type":"batch"}'), (i) => ({
        rid: `${i}`,
      }));
      await stream.send(`after-${id}`, Array(numPartitions).fill('{}'));
      await eventually(
        () => stream.out(id).length === numPartitions && stream.invalid(`after-${id}`).length === numPartitions,
        PATIENCE_MS,
      );
    },
  };
  return stream;
}
export type Stream = Awaited<ReturnType<typeof openStream>>;
