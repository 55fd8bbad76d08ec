import { stat, writeFile } from 'node:fs/promises';
import { kafkaAt } from '../../activities/entities/kafka';
import { openTopicWriter } from '../../adapters/kafka/topic-writer';
import { storeFor } from '../../adapters/storage/store-for';
import { absoluteUrl } from '../../adapters/storage/urls';
import { mockEvents, type MockOptions } from '../../domain/entities/mock-events';
import { type Topics, topicsAt } from '../../domain/entities/request';
import { UsageError } from '../../domain/errors';
import type { Invocation } from '../command';
import { withContext } from '../execute';
import { counted, shellWord } from '../text';

export interface GenerateFlags extends Omit<MockOptions, 'keys'> {
  readonly to: string;
  readonly keys?: number;
}

const EVENTS_AT_ONCE = 2000;
const MAX_KEYS = 99_999_999;

function* inGroups<T>(items: Iterable<T>, signal: AbortSignal): Generator<T[]> {
  let group: T[] = [];
  for (const item of items) {
    if (group.push(item) < EVENTS_AT_ONCE) continue;
    signal.throwIfAborted();
    yield group;
    group = [];
  }
  yield group;
}

async function toTopic({ settings, signal }: Invocation, topics: Topics, options: MockOptions): Promise<void> {
  const [topic, ...others] = topics.names;
  if (!topic || others.length > 0) throw new UsageError('Name one topic.');
  const writer = await openTopicWriter(await kafkaAt(topics.brokers, await settings.config()), topic, 'delete');
  try {
    for (const events of inGroups(mockEvents(options), signal)) {
      const records = events.flatMap(({ key, value, isDelete }) => [
        { key, value },
        ...(isDelete && options.envelope === 'debezium' ? [{ key, value: null }] : []),
      ]);
      await writer.send(records);
    }
  } finally {
    await writer.close();
  }
}

function toFile(invocation: Invocation, url: string, options: MockOptions): Promise<void> {
  return withContext(invocation, async ({ scratch, signal }) => {
    function* texts(): Generator<string> {
      for (const events of inGroups(mockEvents(options), signal))
        yield events.map(({ value }) => `${value}\n`).join('');
    }
    const path = scratch.path('jsonl');
    await writeFile(path, texts());
    await (await storeFor(url)).moveIn(path, url);
  });
}

export async function generate(invocation: Invocation, flags: GenerateFlags): Promise<void> {
  const { entity, envelope, events, seed, keys = Math.max(1, Math.ceil(events / 4)) } = flags;
  if (keys < 1 || keys > MAX_KEYS) throw new UsageError('--keys must be between 1 and 99,999,999.');
  const options = { entity, envelope, events, seed, keys };
  const topics = topicsAt(flags.to);
  const to = topics ? flags.to : absoluteUrl(flags.to);
  if (!topics && (await stat(to).catch(() => undefined))?.isDirectory()) {
    throw new UsageError(`${to} is a folder. Name a file, such as ${entity}.jsonl in it.`);
  }
  await (topics ? toTopic(invocation, topics, options) : toFile(invocation, to, options));
  invocation.print(
    { to, entity, events },
    `Wrote ${counted(events, 'event')} to ${to}\nNext: burnish cdc ${entity} --from ${shellWord(to)}`,
  );
}
