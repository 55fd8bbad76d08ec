import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { openKafkaSource } from '../../../adapters/entities/kafka-source';
import { openTopicWriter } from '../../../adapters/kafka/topic-writer';
import { memberEntity } from '../../../domain/entities/built-in';
import type { Message } from '../../../domain/entities/event';
import { mockEvents } from '../../../domain/entities/mock-events';
import { burnish, burnishJson, eventually, startBurnish } from '../../support/command';
import { debezium, item, replay } from '../../support/entities/events';
import { openEntityHome } from '../../support/entities/home';
import { tempFolder, writeFiles } from '../../support/folders';
import { startKafka } from '../../support/servers/kafka';
import { recordHistory, startTemporal } from '../../support/temporal';

jest.setTimeout(400_000);

let broker: Awaited<ReturnType<typeof startKafka>>;
let temporal: Awaited<ReturnType<typeof startTemporal>>;
beforeAll(async () => void ([broker, temporal] = await Promise.all([startKafka(), startTemporal()])));
afterAll(() => Promise.all([broker?.stop(), temporal?.stop()]));

const at = (topic: string) => `kafka://${broker.brokers}/${topic}`;
const fileOf = (...events: object[]) => writeFiles({ 'events.jsonl': events.map((event) => JSON.stringify(event)) });
const person = (person_id: string, last_name = 'B') => ({ person_id, first_name: 'A', last_name, birth_date: 3787 });

async function recordsOf(topic: string) {
  const source = await openKafkaSource(broker, [topic], new AbortController().signal);
  const [records, checkpoints]: [Message[], Map<string, never>] = [[], new Map<string, never>()];
  while (!(await source.read(checkpoints, Infinity, async (some) => void records.push(...some))));
  await source.close();
  return records;
}

describe('side by side', () => {
  test.concurrent(
    'a worker that is killed in mid-stream ends with the same entities, in the warehouse and in the topic',
    async () => {
      const [events, keys] = [6000, 500];
      const made = [...mockEvents({ entity: 'member', envelope: 'debezium', events, keys, seed: 1 })];
      const expected = (
        await replay(
          made.map(({ value }) => value),
          memberEntity,
        )
      ).entities;
      const records = events + made.filter(({ isDelete }) => isDelete).length;
      const watcher = await openEntityHome();
      const options = { home: watcher.home, env: temporal.env };
      const read = async () => (await watcher.state('member')).totals[at('people')]?.read ?? 0;

      await burnishJson(
        ['generate', 'cdc', '--to', at('people'), '--events', `${events}`, '--keys', `${keys}`],
        options,
      );
      const first = await temporal.startWorker(options);
      const flags = ['--from', at('people'), '--to', at('members'), '--batch-size', '200', '--detach'];
      const { workflowId } = await burnishJson(['cdc', 'member', ...flags], options);
      await eventually(async () => (await read()) >= 1000);
      await first.stop('SIGKILL');
      expect(await read()).toBeLessThan(records);

      const second = await temporal.startWorker(options);
      await eventually(async () => (await read()) === records, 200_000);
      expect(await burnishJson(['entities', 'member'], options)).toEqual(expected);

      const producer = broker.kafka.producer({});
      await producer.connect();
      const late = [{ value: '{"last_name":"Unparseable' }, { value: JSON.stringify(debezium('c', person('Z1'), 1)) }];
      await producer.send({ topic: 'people', messages: late }).finally(() => producer.disconnect());
      await eventually(async () => {
        const { batch, delivered, totals } = await watcher.state('member');
        return totals[at('people')].read === records + 2 && Object.values(delivered)[0] === batch;
      });
      const compacted = new Map(
        (await recordsOf('members')).map(({ key, value }) => [`${key}`, value && JSON.parse(`${value}`)]),
      );
      const live = [...compacted].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, value]) => value ?? []);
      expect(live).toEqual([...expected, expect.objectContaining({ member_id: 'Z1' })]);
      expect(await burnishJson(['entities', 'member', '--errors'], options)).toMatchObject([
        { raw_data: `${late[0].value}` },
      ]);

      const handle = temporal.client.workflow.getHandle(workflowId);
      await handle.cancel();
      await expect(handle.result()).rejects.toThrow(/cancel/i);
      await recordHistory(handle, 'captureChanges');
      const history = JSON.stringify(await handle.fetchHistory(), (_, value) =>
        typeof value === 'string' ? `${value} ${Buffer.from(value, 'base64')}` : value,
      );
      const { stdout, stderr } = await second.stop();
      expect(history).toContain('isCaughtUp');
      expect(history + stdout + stderr).not.toMatch(/P0000\d|Orchard|Unparseable/);
    },
  );

  test.concurrent('an encrypted stream is followed until Ctrl-C, and --once goes on from there', async () => {
    const watcher = await openEntityHome();
    const options = {
      home: watcher.home,
      env: { BURNISH_ENCRYPTION_KEYS: `one:${randomBytes(32).toString('base64')}` },
    };
    const generate = ['generate', 'cdc', '--entity', 'provider', '--envelope', 'string', '--to', at('doctors')];
    await burnishJson([...generate, '--events', '20'], options);
    const following = startBurnish(['cdc', 'provider', '--from', at('doctors')], options);
    await eventually(async () => (await watcher.state('provider')).totals[at('doctors')]?.read === 20);
    expect(await following.stop('SIGINT')).toMatchObject({ code: 0, stdout: 'Stopped.\n' });
    expect(await watcher.cdc('provider', at('doctors'), { once: true })).toMatchObject({ read: 0, entities: 5 });
  });

  test.concurrent(
    'an aborted transaction is not applied, and events that the topic has lost are reported',
    async () => {
      await broker.createTopic('items');
      const home = await openEntityHome({ entities: [item] });
      const producer = broker.kafka.producer({ 'transactional.id': 'test' });
      await producer.connect();
      const send = async (id: number, ending: 'commit' | 'abort') => {
        const transaction = await producer.transaction();
        await transaction.send({ topic: 'items', messages: [{ value: JSON.stringify({ id }) }] });
        await transaction[ending]();
      };
      const catchUp = (ids: number[]) =>
        eventually(async () => {
          await home.cdc('item', at('items'), { once: true });
          return (await home.entities('item')).map(({ id }) => id).join() === ids.join();
        });
      await send(1, 'abort');
      await send(2, 'commit');
      await catchUp([2]);
      await send(3, 'commit');
      await send(4, 'commit').finally(() => producer.disconnect());
      await broker.admin.deleteTopicRecords({ topic: 'items', partitions: [{ partition: 0, offset: '6' }] });
      await catchUp([2, 4]);
      expect(await home.errors('item')).toMatchObject([{ error_type: 'gap', source: 'items', source_partition: 0 }]);
    },
  );

  test.concurrent('a topic that is not there fails the run', async () => {
    const { code, stderr } = await burnish(['cdc', 'member', '--from', at('nothing'), '--direct'], {
      home: tempFolder(),
    });
    expect([code, stderr]).toEqual([1, expect.stringContaining('There is no topic nothing')]);
  });

  // No schema registry can be installed from a package registry, so this stands in for its one call.
  test.concurrent('with a registry, keys and values are framed and fit the schemas that were registered', async () => {
    const subjects: Record<string, object> = {};
    const registry = createServer(async (request, response) => {
      subjects[request.url!] = JSON.parse(JSON.parse(Buffer.concat(await request.toArray()).toString()).schema);
      response.end(JSON.stringify({ id: request.url!.includes('-key') ? 7 : 300 }));
    });
    await new Promise<void>((resolve) => registry.listen(0, '127.0.0.1', resolve));
    const home = await openEntityHome({
      schemaRegistry: `http://127.0.0.1:${(registry.address() as AddressInfo).port}`,
    });
    const to = [`kafka://${broker.brokers}`];
    await home.cdc('member', fileOf(debezium('c', person('P1'), 1)), { to });
    await home.cdc('member', fileOf(debezium('d', person('P1'), 2)), { to }).finally(() => registry.close());

    const [upsert, tombstone] = await recordsOf('member_dimension');
    expect(upsert.key).toEqual(Buffer.from('\0\0\0\0\x07{"member_id":"P1"}'));
    expect(tombstone).toMatchObject({ key: upsert.key, value: null });
    const value = upsert.value as Buffer;
    expect([value[0], value.readUInt32BE(1)]).toEqual([0, 300]);
    const fits = addFormats(new Ajv()).compile(subjects['/subjects/member_dimension-value/versions']);
    expect([fits(JSON.parse(`${value.subarray(5)}`)), fits({ member_id: 'P1' })]).toEqual([true, false]);
  });
});

test('a stream waits out a broker that is down, and goes on where it was', async () => {
  const watcher = await openEntityHome();
  const options = { home: watcher.home, env: temporal.env };
  const send = async (id: string) => {
    const writer = await openTopicWriter(broker, 'patients', 'delete');
    await writer.send([{ key: id, value: JSON.stringify(person(id)) }]).finally(writer.close);
  };
  const holds = (count: number) => eventually(async () => (await watcher.state('member')).entities === count);
  await send('P1');
  const worker = await temporal.startWorker(options);
  await burnishJson(['cdc', 'member', '--from', at('patients'), '--detach'], options);
  await holds(1);
  await broker.outage(() => eventually(() => /Kafka/.test(worker.output.stderr)));
  await send('P2');
  await holds(2);
  expect((await watcher.state('member')).totals[at('patients')]).toMatchObject({ read: 2, applied: 2 });
  await worker.stop();
});
