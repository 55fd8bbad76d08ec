// One validator on one partition, beside a bare consume-and-produce loop. Needs: scripts/install-servers.sh kafka
// Usage: npx jiti bench/batches.ts [scale], where a scale of 0.1 takes a tenth of the records.
import type { Message } from '@confluentinc/kafka-javascript';
import { CONSUMER_PROPERTIES } from '../adapters/kafka/client';
import { PRODUCER_PROPERTIES, withProducer } from '../adapters/kafka/producer';
import type * as Site from '../test/services/batches/site';

const scale = Number(process.argv[2] ?? 1);

// The tests' helpers start the servers, and leave their clean-up with Jest's afterAll.
const cleanUps: (() => unknown)[] = [];
Object.assign(globalThis, { afterAll: (cleanUp: () => unknown) => cleanUps.push(cleanUp) });

const observation = (n: number) => ({
  fullUrl: `urn:uuid:00000000-0000-4000-8000-${String(n).padStart(12, '0')}`,
  resource: {
    resourceType: 'Observation',
    status: 'final',
    code: {
      coding: [{ system: 'http://loinc.org', code: `${1000 + (n % 977)}-${n % 10}`, display: `Test ${n % 977}` }],
    },
    subject: { reference: `Patient/${(n * 7919) % 100_003}` },
    effectiveDateTime: new Date(1.6e12 + n * 1e5).toISOString(),
    valueQuantity: { value: ((n * 31) % 1000) / 10, unit: 'mg/dL', system: 'http://unitsofmeasure.org', code: 'mg/dL' },
  },
});
const bundle = (n: number, entries: number) =>
  JSON.stringify({
    resourceType: 'Bundle',
    type: 'collection',
    entry: Array.from({ length: entries }, (_, index) => observation(n * entries + index)),
  });

const LOADS = [
  { name: 'small records', count: 400_000, entries: 1, validators: ['passthrough', 'fhir'] },
  { name: 'large FHIR bundles', count: 200, entries: 2500, validators: ['fhir'] },
];

// Both contenders are timed from getting their partition until their last record is written.
async function bareLoop(broker: Site.Broker, from: string, to: string, count: number, perRead: number) {
  const { library, properties } = broker;
  const consumer = new library.KafkaConsumer({ ...properties, ...CONSUMER_PROPERTIES, 'group.id': 'bare' });
  const producer = new library.Producer({ ...properties, ...PRODUCER_PROPERTIES, 'queue.buffering.max.messages': 0 });
  await Promise.all([consumer, producer].map((client) => new Promise((resolve) => client.connect({}, resolve))));
  consumer.setDefaultConsumeTimeout(10);
  consumer.assign([{ topic: from, partition: 0, offset: 0 }]);
  const start = performance.now();
  for (let done = 0; done < count;) {
    const messages = await new Promise<Message[]>((resolve) =>
      consumer.consume(perRead, (_, got) => resolve(got ?? [])),
    );
    for (const { value, key, headers } of messages) producer.produce(to, 0, value, key, null, undefined, headers);
    producer.poll();
    done += messages.length;
  }
  await new Promise((resolve) => producer.flush(120_000, resolve));
  const rate = (count / (performance.now() - start)) * 1000;
  await Promise.all([consumer, producer].map((client) => new Promise((resolve) => client.disconnect(resolve))));
  return rate;
}

async function main() {
  const { startKafka } = await import('../test/support/servers/kafka');
  const { eventually } = await import('../test/support/command');
  const { tempFolder } = await import('../test/support/folders');
  const { startApi, startService, STREAM_CONFIG } = await import('../test/services/batches/site');
  const broker = await startKafka();
  cleanUps.push(broker.stop);
  const options = { home: tempFolder(), env: broker.env };
  const api = await startApi(['--no-auth'], options);
  cleanUps.push(api.stop);
  await api.call('POST', '/tenants/bench');
  await broker.createTopic('bare');

  console.log('| Records | Through | Records/s | MB/s | Of the bare loop |\n| --- | --- | ---: | ---: | ---: |');
  for (const load of LOADS) {
    const count = Math.ceil(load.count * scale);
    const values = Array.from({ length: Math.min(count, 20_000) }, (_, n) => Buffer.from(bundle(n, load.entries)));
    const bytes = values.reduce((sum, { length }) => sum + length, 0) / values.length;
    let bare: number | undefined;
    const report = (through: string, rate: number) => {
      const size = `${load.name}, ${count.toLocaleString('en')} of ${Math.round(bytes).toLocaleString('en')} bytes`;
      const figures = [
        Math.round(rate).toLocaleString('en'),
        ((rate * bytes) / 1e6).toFixed(1),
        `${Math.round((100 * rate) / bare!)}%`,
      ];
      console.log(`| ${[size, through, ...figures].join(' | ')} |`);
    };

    for (const validator of load.validators) {
      const stream = `${validator}-${load.entries}`;
      const topic = `ingest.bench.${stream}.in`;
      await api.call('POST', `/tenants/bench/streams/${stream}`, STREAM_CONFIG);
      const { id } = (await api.call('POST', '/tenants/bench/batches', { name: 'bench', topic, dataType: 'fhir' }))
        .body;
      await withProducer(broker, { ...PRODUCER_PROPERTIES, 'enable.idempotence': true }, async (producer) => {
        for (let sent = 0; sent < count; sent += values.length) {
          const messages = values.slice(0, count - sent).map((value) => ({ value, headers: { batchId: id } }));
          await producer.send({ topic, messages });
        }
      });
      await api.call('PUT', `/tenants/bench/batches/${id}/action/sendComplete`, { expectedRecordCount: count });
      if (bare === undefined) {
        // The better of two, so that the loop is not the one that warms the broker up.
        const loop = () => bareLoop(broker, topic, 'bare', count, load.entries > 1 ? 8 : 2000);
        report('bare loop', (bare = Math.max(await loop(), await loop())));
      }

      const flags = `--topic ${topic} --validator ${validator} --group ${stream} --completion-delay 0`;
      const running = await startService(['validate', ...flags.split(' ')], options);
      const committed = async () =>
        Number((await broker.admin.fetchOffsets({ groupId: stream }))[0]?.partitions[0]?.offset ?? 0);
      const start = performance.now();
      await eventually(async () => (await committed()) >= count, 600_000);
      const rate = (count / (performance.now() - start)) * 1000;
      const batch = await eventually(async () => {
        const { body } = await api.call('GET', `/tenants/bench/batches/${id}`);
        return body.status !== 'sendCompleted' && body;
      });
      if (batch.actualRecordCount !== count || batch.invalidRecordCount !== 0) throw new Error(JSON.stringify(batch));
      await running.stop();
      report(`validate, ${validator}`, rate);
    }
  }
}

void main().finally(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});
