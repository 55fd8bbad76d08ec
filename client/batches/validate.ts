import type { Message } from '@confluentinc/kafka-javascript';
import { BatchStore } from '../../adapters/batches/batch-store';
import { IdLog } from '../../adapters/batches/id-log';
import { loadValidator } from '../../adapters/batches/load-validator';
import { ManagementClient, retriedForADay } from '../../adapters/batches/management-client';
import { partitionCounts, withAdmin } from '../../adapters/kafka/admin';
import { openKafka } from '../../adapters/kafka/client';
import type { Output } from '../../adapters/kafka/transactional-pair';
import { transformTopics } from '../../adapters/kafka/transform';
import { Home } from '../../adapters/storage/home';
import { type BatchFacts, foreignBatchSchema, viewOf } from '../../domain/batches/batch';
import { BATCH_HEADER } from '../../domain/batches/record';
import { type Routed, Router } from '../../domain/batches/router';
import { managementApiSettings, type StreamFlags, streamSettings } from '../../domain/batches/settings';
import { type StreamTopics, tenantOfInput, topicsBeside } from '../../domain/batches/topics';
import { InputError } from '../../domain/errors';
import { kafkaConnection, requireKafka } from '../../domain/kafka-settings';
import { withTracking } from '../../workers/batches/session';
import type { Invocation } from '../command';

export interface ValidateFlags extends StreamFlags {
  readonly topic: string;
  readonly brokers?: string;
  readonly group?: string;
  readonly api?: string;
}

/** A header is as long as its sender likes, and a pointer that repeated all of it might not fit a message. */
const LONGEST_BATCH_ID = 1000;

/** A valid record keeps its partition, and so its order. */
function outputsOf({ out, invalid }: Routed, topics: StreamTopics, outPartitions: number): Output[] {
  const valid = out.map(({ partition, value, key, headers }): Output => {
    return { topic: topics.out, partition: partition % outPartitions, value, key, headers };
  });
  const pointers = invalid.map((pointer): Output => {
    const batchId = pointer.batchId?.slice(0, LONGEST_BATCH_ID);
    const headers = batchId === undefined ? undefined : [{ [BATCH_HEADER]: batchId }];
    return {
      topic: topics.invalid,
      partition: 0,
      value: Buffer.from(JSON.stringify({ ...pointer, batchId })),
      headers,
    };
  });
  return valid.concat(pointers);
}

function notificationOf({ value }: Message): BatchFacts | undefined {
  try {
    return foreignBatchSchema.parse(JSON.parse(String(value)));
  } catch {
    return undefined;
  }
}

export async function validate(invocation: Invocation, flags: ValidateFlags): Promise<void> {
  const { settings, say } = invocation;
  const { topic, group = `burnish-validate.${topic}` } = flags;
  const [tenant, topics] = [tenantOfInput(topic), topicsBeside(topic)];
  const config = await settings.config();
  const { validator, idHeader, timing } = streamSettings(config.batches, topic, flags);
  const check = await loadValidator(validator, config.batches?.validators);
  const managementApi = managementApiSettings(config.batches, process.env, flags.api);
  const kafka = requireKafka(kafkaConnection(config.kafka, process.env, flags.brokers));

  const home = await Home.open(settings.home);
  const store = new BatchStore(home);
  // Against the wrong home, every record would be turned away as that of an unknown batch.
  if (!managementApi && !(await store.tenant(tenant))) {
    throw new InputError(
      `The home ${settings.home} has no tenant ${tenant}. Use the home of \`burnish serve\`, or name another API with --api.`,
    );
  }
  const clients = await openKafka(kafka, say);
  const partitions = await withAdmin(clients, (admin) => partitionCounts(clients, admin, Object.values({ ...topics })));

  const options = { kafka, managementApi, signal: invocation.signal, say, isService: true };
  await withTracking(settings, options, async ({ trackers, signal }) => {
    const api = managementApi && new ManagementClient(managementApi, tenant);
    const router = new Router({
      topic,
      check,
      ids: idHeader ? new IdLog(home, tenant, idHeader) : undefined,
      lookUp: (id) => (api ? retriedForADay(() => api.get(id, signal), { signal, say }) : store.get({ tenant, id })),
      count: (id, ranges) => trackers.count({ tenant, id }, { ranges, timing, reader: { group, topic } }, signal),
    });
    let isReady = false;
    await transformTopics(clients, {
      group,
      // This home's API tells the trackers itself. Someone else's is heard through its notifications.
      topics: api ? [topic, topics.notification] : [topic],
      signal,
      say,
      onAssigned() {
        if (!isReady)
          invocation.print({ topic, validator, group }, `Validating ${topic} with ${validator}. Ctrl-C stops.`);
        isReady = true;
      },
      async outputsOf(messages) {
        for (const message of messages.filter((candidate) => candidate.topic !== topic)) {
          const batch = notificationOf(message);
          if (batch) await trackers.notified({ tenant, id: batch.id }, timing, viewOf(batch));
          else say(`Passed over offset ${message.offset} of ${message.topic}, which is not a batch.`);
        }
        const routed = await router.route(messages.filter((message) => message.topic === topic));
        return outputsOf(routed, topics, partitions.get(topics.out) ?? 1);
      },
    });
  });
}
