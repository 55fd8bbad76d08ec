import { setTimeout as sleep } from 'node:timers/promises';
import { BatchStore } from '../../adapters/batches/batch-store';
import { ManagementClient, retriedForADay } from '../../adapters/batches/management-client';
import { fetchRecordFile, recordsOf } from '../../adapters/batches/record-file';
import { partitionCounts, withAdmin } from '../../adapters/kafka/admin';
import { type KafkaClients, openKafka } from '../../adapters/kafka/client';
import { PRODUCER_PROPERTIES, withProducer } from '../../adapters/kafka/producer';
import { type BatchFacts, type Change, type NewBatch, Refusal } from '../../domain/batches/batch';
import { BATCH_HEADER } from '../../domain/batches/record';
import { managementApiSettings, streamSettings } from '../../domain/batches/settings';
import { isOpen } from '../../domain/batches/status';
import { tenantOfInput, topicsBeside } from '../../domain/batches/topics';
import { InputError } from '../../domain/errors';
import { kafkaConnection, requireKafka } from '../../domain/kafka-settings';
import { trackerQueue } from '../../workers/batches/session';
import { Trackers } from '../../workers/batches/trackers';
import { withSession } from '../../workers/session';
import type { Invocation } from '../command';
import { withContext } from '../execute';
import { counted } from '../text';
import { OwnBatches } from './own-batches';
import { describeBatch, report, SENDER, type SendFlags } from './send';

/** A Management API as an integrator sees it: this home's, or someone else's. */
interface Desk {
  readonly create: (batch: NewBatch) => Promise<string>;
  readonly change: (id: string, change: Change) => Promise<unknown>;
  readonly get: (id: string) => Promise<BatchFacts | undefined>;
}

interface Sending {
  readonly path: string;
  readonly given: NewBatch;
  readonly clients: KafkaClients;
  readonly idHeader?: string;
  readonly waits: boolean;
}

const POLL_MS = 500;
/** Well within the producer's queue. */
const RECORDS_PER_SEND = 20_000;

function produce({ path, given, clients, idHeader }: Sending, batchId: string, signal: AbortSignal): Promise<number> {
  return withProducer(clients, { ...PRODUCER_PROPERTIES, 'enable.idempotence': true }, async (producer) => {
    let count = 0;
    for await (const lines of recordsOf(path, signal)) {
      const messages = lines.map(({ number, value }) => ({
        value,
        headers: { ...(idHeader && { [idHeader]: String(number) }), [BATCH_HEADER]: batchId },
      }));
      while (messages.length > 0)
        await producer.send({ topic: given.topic, messages: messages.splice(0, RECORDS_PER_SEND) });
      count += lines.length;
    }
    return count;
  });
}

async function sendThrough(desk: Desk, sending: Sending, { signal, say }: Invocation): Promise<BatchFacts> {
  const id = await desk.create(sending.given);
  try {
    const expectedRecordCount = await produce(sending, id, signal);
    await desk.change(id, { action: 'sendComplete', expectedRecordCount });
    if (sending.waits) say(`Sent ${counted(expectedRecordCount, 'record')} as batch ${id}. Waiting for it to end.`);
  } catch (error) {
    // A refusal means that the batch has ended already, as it does at its threshold.
    if (!(error instanceof Refusal)) {
      await desk.change(id, { action: 'terminate' }).catch(() => undefined);
      throw error;
    }
  }
  for (;;) {
    const batch = await desk.get(id);
    if (!batch) throw new InputError(`Batch ${id} was deleted.`);
    if (!sending.waits || !isOpen(batch.status)) return batch;
    await sleep(POLL_MS, undefined, { signal });
  }
}

/** Does what an integrator does: starts a batch, produces its records and says how many there were. */
export async function sendToKafka(
  invocation: Invocation,
  file: string,
  topic: string,
  flags: SendFlags,
): Promise<void> {
  const { settings, signal, say } = invocation;
  const config = await settings.config();
  const tenant = tenantOfInput(topic);
  const given = describeBatch(file, topic, flags);
  const { idHeader, timing } = streamSettings(config.batches, topic, flags);
  const managementApi = managementApiSettings(config.batches, process.env, flags.api);
  const kafka = requireKafka(kafkaConnection(config.kafka, process.env, flags.brokers));
  const clients = await openKafka(kafka, say);

  const batch = await withContext(invocation, async (context) => {
    const sending = { path: await fetchRecordFile(file, context), given, clients, idHeader, waits: !flags.detach };
    await withAdmin(clients, (admin) => partitionCounts(clients, admin, [topic, topicsBeside(topic).notification]));
    if (managementApi) {
      const api = new ManagementClient(managementApi, tenant, ['hri_data_integrator']);
      const desk: Desk = {
        // A second try could make a second batch.
        create: (created) => api.create(created, signal),
        change: (id, change) =>
          change.action === 'terminate'
            ? api.change(id, change, new AbortController().signal)
            : retriedForADay(() => api.change(id, change, signal), invocation),
        get: (id) => retriedForADay(() => api.get(id, signal), invocation),
      };
      return sendThrough(desk, sending, invocation);
    }

    const store = new BatchStore(context.home);
    if (!(await store.tenant(tenant))) throw new InputError(`The home ${settings.home} has no tenant ${tenant}.`);
    return withSession(settings, { signal, say, mustOutlive: 'A batch on Kafka' }, ({ client, taskQueue }) => {
      const trackers = new Trackers(client, trackerQueue(taskQueue, settings.home, { kafka }));
      const isValidating = flags.validation && config.batches?.validation !== false;
      const batches = new OwnBatches(store, trackers, { isValidating, timingOf: () => timing });
      const desk: Desk = {
        create: async (created) => (await batches.create(tenant, created, SENDER)).id,
        change: (id, change) => batches.change(tenant, { id, topic }, change),
        get: (id) => store.get({ tenant, id }),
      };
      return sendThrough(desk, sending, invocation);
    });
  });
  report(invocation, batch, `Its records are in ${topic}`);
}
