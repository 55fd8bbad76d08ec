// What a batch's tracker has done for it. The command that runs the worker has put its flags and its environment
// into the configuration, so these steps read nothing else.
import { BatchStore } from '../../adapters/batches/batch-store';
import { IdLog } from '../../adapters/batches/id-log';
import { ManagementClient } from '../../adapters/batches/management-client';
import { committedOffsets, withAdmin } from '../../adapters/kafka/admin';
import { openKafka } from '../../adapters/kafka/client';
import { withProducer } from '../../adapters/kafka/producer';
import { Refusal, viewOf } from '../../domain/batches/batch';
import { managementApiSettings } from '../../domain/batches/settings';
import { topicsBeside } from '../../domain/batches/topics';
import type { BatchRef, BatchView, Marks, Reader, Verdict } from '../../domain/batches/tracker';
import { kafkaConnection, requireKafka } from '../../domain/kafka-settings';
import type { WorkContext } from '../context';

/** The client does not retry, since the tracker does. */
const NOTIFYING = { 'linger.ms': 0, 'message.timeout.ms': 20_000, retries: 0 };

/** A fault reaches the log as the activity's failure. */
const quiet = (): void => undefined;

function foreignApi({ config }: WorkContext, { tenant }: BatchRef): ManagementClient | undefined {
  const api = managementApiSettings(config.batches, {});
  return api && new ManagementClient(api, tenant);
}

export async function readBatch(context: WorkContext, ref: BatchRef): Promise<BatchView | undefined> {
  const batch = await (foreignApi(context, ref)?.get(ref.id, context.signal) ?? new BatchStore(context.home).get(ref));
  return batch && viewOf(batch);
}

/** Sends the notifications that are owed. Someone else's API sends its own, and a file's batch has no topic. */
export async function announceBatch(context: WorkContext, ref: BatchRef): Promise<void> {
  const connection = kafkaConnection(context.config.kafka, {});
  if (!connection || foreignApi(context, ref)) return;
  await withProducer(await openKafka(connection, quiet), NOTIFYING, (producer) =>
    new BatchStore(context.home).announce(ref, async (batch) => {
      const messages = [{ key: batch.id, value: JSON.stringify(batch) }];
      await producer.send({ topic: topicsBeside(batch.topic).notification, messages });
    }),
  );
}

/** Whether the transactions that hold the counted records have been committed. */
export async function isBatchWrittenOut(
  { config }: WorkContext,
  { reader, marks }: { readonly reader: Reader; readonly marks: Marks },
): Promise<boolean> {
  const clients = await openKafka(requireKafka(kafkaConnection(config.kafka, {})), quiet);
  const offsets = await withAdmin(clients, (admin) => committedOffsets(admin, reader.group, reader.topic));
  return Object.entries(marks).every(([partition, mark]) => (offsets.get(Number(partition)) ?? 0) >= mark);
}

/** Gives a warning where the batch had moved on by itself. */
export async function settleBatch(
  context: WorkContext,
  { ref, verdict }: { readonly ref: BatchRef; readonly verdict: Verdict },
): Promise<string | undefined> {
  try {
    await (foreignApi(context, ref)?.change(ref.id, verdict, context.signal) ??
      new BatchStore(context.home).change(ref, verdict, true));
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

export function removeRecordIds({ home }: WorkContext, ref: BatchRef): Promise<void> {
  return IdLog.remove(home, ref);
}
