import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { withProducer } from '../../../adapters/kafka/producer';
import { burnish, burnishJson, eventually } from '../../support/command';
import { describePublicData, tempFolder, writeFiles } from '../../support/folders';
import { startKafka } from '../../support/servers/kafka';
import { startTemporal } from '../../support/temporal';
import { type Api, type Broker, openStream, PATIENCE_MS, startApi, startService, type Stream } from './site';

jest.setTimeout(2 * PATIENCE_MS);

const home = tempFolder();
const cwd = writeFiles({
  'schema.json': JSON.stringify({ properties: { n: { type: 'integer' } } }),
  'burnish.config.ts': `
    import { defineConfig, defineValidator } from 'burnish';
    import { existsSync } from 'node:fs';
    const seen = { count: 0 };
    // So that the group gives up on a killed validator sooner.
    const kafka = { properties: { 'session.timeout.ms': 4000, 'transaction.timeout.ms': 6000 } };
    export default defineConfig({ kafka, batches: { validators: [defineValidator({
      name: 'slow',
      async validate(record) {
        if (++seen.count % 1000 === 0) await new Promise((resolve) => setTimeout(resolve, 30));
        while (seen.count === Number(process.env.STALL_AT) && !existsSync('go-on'))
          await new Promise((resolve) => setTimeout(resolve, 30));
        return (record.json() as { n: number }).n % 10 === 0 ? 'a multiple of ten' : undefined;
      },
    })] } });`,
});
let broker: Broker;
let temporal: Awaited<ReturnType<typeof startTemporal>>;
let api: Api;
const options = (env = {}) => ({ home, cwd, env: { ...broker.env, ...temporal.env, ...env } });
const stops: (() => Promise<unknown>)[] = [];

async function open(name: string, partitions?: number) {
  const stream = await openStream(broker, api, name, partitions);
  stops.push(stream.seen.stop);
  return stream;
}

async function startValidator({ topics }: Stream, flags: string[], env = {}) {
  const validator = await startService(['validate', '--topic', topics.in, ...flags], options(env));
  stops.push(validator.stop);
  return validator;
}

const stopAll = () => Promise.all(stops.splice(0).map((stop) => stop()));
const numbered = (count: number) => Array.from({ length: count }, (_, n) => `{"n":${n}}`);

beforeAll(async () => {
  [broker, temporal] = await Promise.all([startKafka(), startTemporal()]);
  api = await startApi(['--no-auth'], options());
});
afterAll(async () => {
  await stopAll();
  await api?.stop();
  await Promise.all([broker?.stop(), temporal?.stop()]);
});

describePublicData('hri', "HRI's own outcomes", (folder) => {
  const records = (name: string) =>
    readFileSync(join(folder, 'records', name), 'utf8')
      .split('\n')
      .filter(Boolean);
  const valid = () => records('valid_records.txt');
  let stream: Stream;
  let patient: Stream;
  beforeAll(async () => {
    [stream, patient] = [await open('fhir'), await open('fhir.patient')];
    await Promise.all([
      startValidator(stream, ['--validator', 'fhir', '--completion-delay', '0']),
      startValidator(patient, ['--validator', 'fhir']),
    ]);
  });
  afterAll(stopAll);

  test.concurrent('valid records all go out, and later ones are turned away', async () => {
    const id = await stream.start();
    await stream.send(id, valid());
    await stream.sendComplete(id, 15);
    expect(await stream.reaches(id, 'completed')).toMatchObject({ actualRecordCount: 15, invalidRecordCount: 0 });
    await stream.drain();
    expect(stream.out(id).map(({ value }) => `${value}`)).toEqual(valid());
    expect(stream.invalid(id)).toEqual([]);

    await stream.send(id, valid());
    await stream.drain();
    expect(stream.out(id)).toHaveLength(15);
    expect(stream.invalid(id).map(({ failure }) => failure)).toEqual(
      Array(15).fill('Bad Message - batchId is already completed'),
    );
    expect(stream.statuses(id)).toEqual(['started', 'sendCompleted', 'completed']);
  });

  test.concurrent('a mixed batch with no threshold completes', async () => {
    const id = await stream.start();
    await stream.send(id, records('mixed_records.txt'));
    await stream.sendComplete(id, 15);
    expect(await stream.reaches(id, 'completed')).toMatchObject({ actualRecordCount: 15, invalidRecordCount: 7 });
    await stream.drain();
    expect([stream.out(id).length, stream.invalid(id).length]).toEqual([8, 7]);
    expect(stream.statuses(id)).toEqual(['started', 'sendCompleted', 'completed']);
  });

  test.concurrent('a batch fails at its fifth invalid record, and the rest are dropped', async () => {
    const id = await stream.start({ invalidThreshold: 5 });
    await stream.send(id, records('invalid_records.txt'));
    expect((await stream.reaches(id, 'failed')).failureMessage).toBe(
      `Failing Batch: ${id}, too many invalid records invalidCount: 5 == invalidThreshold: 5`,
    );
    await stream.drain();
    expect([stream.out(id).length, stream.invalid(id).length]).toEqual([0, 5]);
    expect(stream.statuses(id)).toEqual(['started', 'failed']);
  });

  test.concurrent('a batch with more records than expected fails', async () => {
    const id = await stream.start();
    await stream.send(id, valid());
    await stream.drain();
    await stream.sendComplete(id, 5);
    expect((await stream.reaches(id, 'failed')).failureMessage).toBe(
      `Failing batch: ${id}, received too many records, actualRecordCount: 15 > expectedRecordCount: 5`,
    );
    expect(stream.statuses(id)).toEqual(['started', 'sendCompleted', 'failed']);
  });

  test.concurrent('more records within the completion delay fail it, with as many out as were counted', async () => {
    const id = await patient.start();
    await patient.send(id, valid());
    await patient.sendComplete(id, 15);
    await patient.drain();
    await patient.send(id, valid());
    expect((await patient.reaches(id, 'failed')).failureMessage).toMatch(/too many records, actualRecordCount: 16 >/);
    await patient.drain();
    expect(patient.out(id)).toHaveLength(16);
    expect(patient.statuses(id)).toEqual(['started', 'sendCompleted', 'failed']);
  });

  test.concurrent('records under an unknown batchId are invalid, and none is counted', async () => {
    const id = await stream.start();
    await stream.send('../no such batch', valid());
    await stream.sendComplete(id, 15);
    await stream.reaches(id, 'sendCompleted');
    await stream.drain();
    expect(stream.invalid('../no such batch').map(({ failure }) => failure)).toEqual(
      Array(15).fill('Bad Message - Unknown batchId'),
    );
    expect(stream.statuses(id)).toEqual(['started', 'sendCompleted']);
  });

  test.concurrent('of a terminated batch, only the earlier records go out', async () => {
    const id = await stream.start();
    await stream.send(id, valid().slice(0, 7));
    await stream.drain();
    await stream.act(id, 'terminate');
    await stream.send(id, valid().slice(7));
    await stream.reaches(id, 'terminated');
    await stream.drain();
    expect([stream.out(id).length, stream.invalid(id).length]).toEqual([7, 0]);
    expect(stream.statuses(id)).toEqual(['started', 'terminated']);
  });

  test.concurrent('a bundle of 1.6 MB passes unchanged', async () => {
    const name = readdirSync(join(folder, 'records')).find((file) => file.startsWith('Lanny'))!;
    const bundle = readFileSync(join(folder, 'records', name));
    const id = await stream.start();
    await stream.send(id, [bundle]);
    expect((await eventually(() => stream.out(id)[0])).value!.equals(bundle)).toBe(true);
  });

  describe('afterwards', () => {
    test("every notification and pointer so far passes HRI's schemas", () => {
      const ajv = addFormats(new Ajv({ strict: false }));
      for (const [suffix, file] of [
        ['.notification', 'batchNotification.json'],
        ['.invalid', 'invalidRecord.json'],
      ]) {
        const validate = ajv.compile(JSON.parse(readFileSync(join(folder, 'notifications', file), 'utf8')));
        const messages = stream.seen.messages.filter(({ topic }) => topic.endsWith(suffix));
        expect(messages.length).toBeGreaterThan(10);
        expect(messages.filter(({ value }) => !validate(JSON.parse(`${value}`)))).toEqual([]);
      }
    });
  });
});

describe('a stream', () => {
  // Each test has its own: on a shared topic, one test's records would move another's offsets, and its open
  // transaction would hold another's records back.
  async function passedThrough(name: string, flags: string[] = []) {
    const stream = await open(name, 2);
    await startValidator(stream, ['--validator', 'passthrough', '--completion-delay', '0', ...flags]);
    return stream;
  }
  afterAll(stopAll);

  test.concurrent(
    'keeps keys, values and headers byte for byte, and points at a record without a batchId',
    async () => {
      const stream = await passedThrough('bytes');
      const id = await stream.start();
      const batchId = Buffer.from(id);
      const empty = Buffer.alloc(1).subarray(0, 0);
      const headers = [{ b: Buffer.from([0, 255]) }, { batchId }, { a: empty }, { batchId: Buffer.from('second') }];
      const sent = [
        { key: Buffer.from([255, 0]), value: Buffer.from([0xc3, 0x28]), headers },
        { key: empty, value: empty, headers },
        { key: null, value: null, headers },
      ];
      const producer = new broker.library.Producer(broker.properties);
      await promisify(producer.connect.bind(producer))({});
      for (const record of sent)
        producer.produce(stream.topics.in, 1, record.value, record.key, null, undefined, headers);
      producer.produce(stream.topics.in, 1, empty, null, null, undefined, [{ batchId }, { ['__proto__']: 'odd' }]);
      producer.produce(stream.topics.in, 1, empty, null, null, undefined, [{ batchid: batchId }]);
      await new Promise((resolve) => producer.disconnect(30_000, resolve));
      await stream.drain();
      const plain = ({ key, value, headers }: Record<string, unknown>) => JSON.stringify({ key, value, headers });
      expect(
        stream
          .out(id)
          .slice(0, 3)
          .map((message) => plain({ ...message })),
      ).toEqual(sent.map(plain));
      expect(stream.out(id)).toHaveLength(4);
      expect(stream.invalid(undefined)).toEqual([
        { topic: stream.topics.in, partition: 1, offset: 4, failure: 'Bad Message - No header or batchId node' },
      ]);
    },
  );

  test.concurrent('never counts the records of an aborted transaction', async () => {
    const stream = await passedThrough('aborted');
    const id = await stream.start();
    await withProducer(broker, { 'transactional.id': 'integrator' }, async (producer) => {
      for (const [value, count] of [
        ['aborted', 50_000],
        ['kept', 100],
      ] as const) {
        await producer.transaction();
        const messages = Array.from({ length: count }, () => ({ value, headers: { batchId: id } }));
        await producer.send({ topic: stream.topics.in, messages });
        await (value === 'kept' ? producer.commit() : producer.abort());
      }
    });
    await stream.drain();
    await stream.sendComplete(id, 100);
    expect(await stream.reaches(id, 'completed')).toMatchObject({ actualRecordCount: 100 });
    expect(stream.out(id).map(({ value }) => `${value}`)).toEqual(Array(100).fill('kept'));
  });

  test.concurrent('fails a short batch at the deadline, with both counts', async () => {
    const stream = await passedThrough('short', ['--deadline', '4s']);
    const id = await stream.start();
    await stream.send(id, numbered(3));
    await stream.drain();
    await stream.sendComplete(id, 5);
    expect(await stream.reaches(id, 'failed')).toMatchObject({
      actualRecordCount: 3,
      expectedRecordCount: 5,
      failureMessage: expect.stringContaining(
        'too few records by the deadline, actualRecordCount: 3 < expectedRecordCount: 5',
      ),
    });
  });

  test.concurrent('takes a file from `batch send`', async () => {
    const stream = await passedThrough('sent');
    const file = join(writeFiles({ 'claims.jsonl': numbered(20) }), 'claims.jsonl');
    const batch = await burnishJson(['batch', 'send', file, '--topic', stream.topics.in], options());
    expect(batch).toMatchObject({ name: 'claims.jsonl', status: 'completed', actualRecordCount: 20 });
    await eventually(() => stream.out(batch.id).length === 20);
  });

  test.concurrent('is refused a validator in a home that does not have its tenant', async () => {
    const stream = await open('elsewhere');
    const words = ['validate', '--topic', stream.topics.in, '--validator', 'passthrough'];
    expect(await burnish(words, { ...options(), home: tempFolder() })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has no tenant clinic'),
    });
  });
});

describe('exact counts', () => {
  afterAll(stopAll);

  test.concurrent('a record that is sent twice with one id counts once, across partitions', async () => {
    const stream = await open('ids', 2);
    await startValidator(stream, ['--validator', 'schema.json', '--id-header', 'rid', '--completion-delay', '0']);
    const id = await stream.start();
    await stream.send(id, numbered(10), (index) => ({ rid: `${index % 5}` }));
    await stream.send(id, ['{}']);
    await stream.drain();
    await stream.sendComplete(id, 6);
    expect(await stream.reaches(id, 'completed')).toMatchObject({ actualRecordCount: 6, invalidRecordCount: 1 });
    expect(
      stream
        .out(id)
        .map(({ value }) => JSON.parse(`${value}`).n % 5)
        .sort(),
    ).toEqual([0, 1, 2, 3, 4]);
    expect(
      stream
        .invalid(id)
        .map(({ failure }) => failure)
        .sort(),
    ).toEqual([...Array(5).fill('Bad Message - Duplicate record id'), 'Bad Message - No rid header']);
  });

  test.concurrent('100,000 records come out once each through a SIGKILL and rebalances', async () => {
    const stream = await open('crash', 4);
    const start = (env = {}) => startValidator(stream, ['--validator', 'slow', '--completion-delay', '0'], env);
    // However late the kill comes, it finds work undone.
    const first = await start({ STALL_AT: '45000' });
    const id = await stream.start();
    const values = numbered(100_000);
    const outCount = () => stream.seen.messages.length;

    // The first half is under way when its validator is killed, and the second when another joins and one leaves.
    const sending = stream.send(id, values.slice(0, 50_000));
    await eventually(() => outCount() > 100, PATIENCE_MS);
    await first.stop('SIGKILL');
    await sending;
    expect(outCount()).toBeLessThan(50_000);
    const second = await start();
    const joining = start();
    let sent = 50_000;
    let hasJoined = false;
    void joining.then(() => (hasJoined = true));
    for (; !hasJoined && sent < 80_000; sent += 500) await stream.send(id, values.slice(sent, sent + 500));
    await joining;
    await stream.send(id, values.slice(sent));
    expect((await second.stop()).code).toBe(0);

    await stream.sendComplete(id, 100_000);
    expect(await stream.reaches(id, 'completed')).toMatchObject({
      actualRecordCount: 100_000,
      invalidRecordCount: 10_000,
    });
    await stream.send('last', Array(4).fill('{}'));
    await eventually(() => stream.invalid('last').length === 4 && stream.out(id).length >= 90_000, PATIENCE_MS);
    const out = stream.out(id).map(({ value }) => `${value}`);
    const pointers = stream.invalid(id).map(({ partition, offset }) => `${partition}/${offset}`);
    expect([out.length, new Set(out).size, pointers.length, new Set(pointers).size]).toEqual([
      90_000, 90_000, 10_000, 10_000,
    ]);
  });

  test.concurrent('a batch whose records are counted but not written out completes only once they are', async () => {
    const stream = await open('unwritten');
    const id = await stream.start();
    await stream.send(id, numbered(10));
    await stream.sendComplete(id, 10);
    // What a validator leaves behind if it dies between its count and its commit.
    const tracker = temporal.client.workflow.getHandle(`batch/clinic/${id}`);
    const ranges = [{ partition: 0, first: 0, last: 9, valid: 9, invalid: 1 }];
    const reader = { group: `burnish-validate.${stream.topics.in}`, topic: stream.topics.in };
    await tracker.executeUpdate('count', {
      args: [{ ranges, reader, timing: { completionDelayMs: 0, deadlineMs: 3_600_000 } }],
    });
    await eventually(async () => JSON.stringify(await tracker.fetchHistory()).split('isBatchWrittenOut').length > 2);
    expect(stream.statuses(id)).not.toContain('completed');

    await startValidator(stream, ['--validator', 'slow']);
    expect(await stream.reaches(id, 'completed')).toMatchObject({ actualRecordCount: 10, invalidRecordCount: 1 });
    await eventually(() => stream.out(id).length === 9 && stream.invalid(id).length === 1);
  });
});

test('a batch that is under way when the broker goes down ends with exact counts and every notification', async () => {
  const stream = await open('outage');
  const flags = ['--validator', 'slow', '--completion-delay', '0'];
  const validator = await startValidator(stream, flags, { STALL_AT: '22001' });
  const id = await stream.start();
  await stream.send(id, numbered(25_000));
  await eventually(() => stream.out(id).length > 0, PATIENCE_MS);
  await broker.outage(async () => {
    writeFiles({ 'go-on': '' }, cwd);
    // The API takes the change, and owes its notification.
    await stream.sendComplete(id, 25_000);
  });
  expect(await stream.reaches(id, 'completed')).toMatchObject({ actualRecordCount: 25_000, invalidRecordCount: 2500 });
  await eventually(() => stream.out(id).length >= 22_500 && stream.invalid(id).length >= 2500, PATIENCE_MS);
  const out = stream.out(id).map(({ value }) => `${value}`);
  expect([out.length, new Set(out).size, stream.invalid(id).length]).toEqual([22_500, 22_500, 2500]);
  expect([...new Set(stream.statuses(id))]).toEqual(['started', 'sendCompleted', 'completed']);
  expect((await validator.stop()).code).toBe(0);
});
