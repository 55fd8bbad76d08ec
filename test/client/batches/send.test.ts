import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { burnish } from '../../support/command';
import { writeFiles } from '../../support/folders';

/** Makes the Kafka package as absent as it is for a user who never installed it. */
const WITHOUT_KAFKA = `
  const Module = require('node:module');
  const resolve = Module._resolveFilename;
  Module._resolveFilename = (name, ...rest) => resolve(name.replace('@confluentinc/', '@absent/'), ...rest);`;

const SCHEMA = JSON.stringify({ required: ['id'] });

async function send(content: string | Buffer, flags: string[]) {
  const cwd = writeFiles({ 'claims.jsonl': content, 'schema.json': SCHEMA, 'no-kafka.js': WITHOUT_KAFKA });
  const env = { NODE_OPTIONS: '--require ./no-kafka.js', KAFKA_BROKERS: undefined };
  const result = await burnish(['batch', 'send', 'claims.jsonl', ...flags], { cwd, env });
  const text = (name: string) => readFileSync(join(cwd, 'results', `${name}.jsonl`), 'utf8');
  const lines = (name: string) =>
    text(name)
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return { ...result, text, lines };
}

const TO_FOLDER = ['--validator', 'schema.json', '--to', 'results'];

test.concurrent(
  'a file goes through the tracker with no Kafka package, and its valid lines come out as they were',
  async () => {
    const long = `{"id":"${'é'.repeat(1_200_000)}"}`;
    const { code, stdout, text, lines } = await send(
      `\ufeff{ "id": 1.10 }\r\n\n{"name":"Ann"}\n${long}\n{"id":`,
      TO_FOLDER,
    );
    expect([code, stdout]).toEqual([0, expect.stringContaining('is completed: 2 valid and 2 invalid of 4 records')]);
    expect(text('out')).toBe(`{ "id": 1.10 }\n${long}\n`);
    expect(lines('invalid')).toMatchObject([
      { topic: 'claims.jsonl', offset: 3, failure: "Missing required element: 'id'" },
      { offset: 5, failure: 'The record is not JSON' },
    ]);
    expect(lines('notification').map(({ status }) => status)).toEqual(['started', 'sendCompleted', 'completed']);
  },
);

test.concurrent('a gzipped batch that reaches its threshold stops there and exits with 1', async () => {
  const { code, stdout, lines } = await send(gzipSync('{}\n{"id":1}\n{}\n{"id":2}\n{}\n'), [
    ...TO_FOLDER,
    '--invalid-threshold',
    '2',
    '--json',
  ]);
  expect([code, JSON.parse(stdout)]).toMatchObject([
    1,
    { status: 'failed', actualRecordCount: 3, invalidRecordCount: 2 },
  ]);
  expect([lines('out'), lines('invalid').length]).toEqual([[{ id: 1 }], 2]);
  expect(lines('notification').map(({ status }) => status)).toEqual(['started', 'failed']);
});

test.concurrent('producing to Kafka without the package says what to install', async () => {
  const { code, stderr } = await send('{}', ['--topic', 'ingest.a.b.in', '--brokers', '127.0.0.1:1']);
  expect([code, stderr]).toEqual([1, expect.stringContaining('npm install @confluentinc/kafka-javascript')]);
});
