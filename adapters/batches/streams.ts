import { setTimeout as sleep } from 'node:timers/promises';
import type { KafkaJS } from '@confluentinc/kafka-javascript';
import { Refusal } from '../../domain/batches/batch';
import type { StreamConfig } from '../../domain/batches/requests';
import { streamOf, topicsOf } from '../../domain/batches/topics';
import { messageOf } from '../../domain/errors';
import { compareText } from '../../domain/objects';
import { ADMIN_TIMEOUT_MS, listTopics } from '../kafka/admin';
import type { KafkaClients } from '../kafka/client';

const SETTLE_TRIES = 50;

function entriesOf({ numPartitions, ...settings }: StreamConfig): KafkaJS.IResourceConfigEntry[] {
  return Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : { name: name.replace(/[A-Z]/g, '.$&').toLowerCase(), value: String(value) },
  );
}

function reasonOf(error: unknown): string {
  const errors: unknown = error instanceof Error ? Reflect.get(error, 'errors') : undefined;
  return Array.isArray(errors) ? errors.map(messageOf).join('; ') : messageOf(error);
}

/** A stream is its topics, and Kafka is the only record of it. */
export class Streams {
  constructor(
    private readonly clients: KafkaClients,
    private readonly admin: KafkaJS.Admin,
  ) {}

  topics(): Promise<string[]> {
    return listTopics(this.clients, this.admin);
  }

  async list(tenant: string): Promise<string[]> {
    const streams = (await this.topics()).flatMap((topic) => streamOf(topic) ?? []);
    return [...new Set(streams.filter((found) => found.tenant === tenant).map(({ stream }) => stream))].sort(
      compareText,
    );
  }

  async create(tenant: string, stream: string, config: StreamConfig, isValidating: boolean): Promise<void> {
    const names = topicsOf(tenant, stream);
    const all = entriesOf(config);
    // Pointers have no key, and a compacted topic takes nothing without one.
    const uncompacted = all.filter(({ name }) => name !== 'cleanup.policy');
    const topics = [
      { topic: names.in, numPartitions: config.numPartitions, configEntries: all },
      { topic: names.notification, numPartitions: 1, configEntries: all },
      { topic: names.out, numPartitions: config.numPartitions, configEntries: all },
      { topic: names.invalid, numPartitions: 1, configEntries: uncompacted },
    ].slice(0, isValidating ? 4 : 2);

    const made: string[] = [];
    try {
      for (const topic of topics) {
        const isNew = await this.admin.createTopics({ topics: [topic], timeout: ADMIN_TIMEOUT_MS });
        if (!isNew) throw new Refusal(409, `topic '${topic.topic}' already exists`);
        made.push(topic.topic);
      }
    } catch (error) {
      await this.remove(made);
      throw error instanceof Refusal ? error : new Refusal(500, `The stream was not created: ${reasonOf(error)}`);
    }
    await this.until((existing) => made.every((topic) => existing.includes(topic)));
  }

  async delete(tenant: string, stream: string): Promise<void> {
    const names: readonly unknown[] = Object.values(topicsOf(tenant, stream));
    const topics = (await this.topics()).filter((topic) => names.includes(topic));
    if (topics.length === 0) throw new Refusal(404, `There is no stream ${stream} of the tenant ${tenant}`);
    await this.remove(topics);
  }

  private async remove(topics: string[]): Promise<void> {
    await this.admin.deleteTopics({ topics, timeout: ADMIN_TIMEOUT_MS });
    await this.until((existing) => !topics.some((topic) => existing.includes(topic)));
  }

  /** Brokers learn of a change a moment after it is accepted, and the caller's next request should see it. */
  private async until(isSeen: (topics: string[]) => boolean): Promise<void> {
    for (let tries = 0; tries < SETTLE_TRIES && !isSeen(await this.topics()); tries++) await sleep(100);
  }
}
