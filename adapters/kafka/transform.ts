import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Message } from '@confluentinc/kafka-javascript';
import { InputError, isInputError, messageOf } from '../../domain/errors';
import type { KafkaClients } from './client';
import { type Output, TransactionalPair } from './transactional-pair';

export interface Transform {
  readonly group: string;
  readonly topics: readonly string[];
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
  /** Called each time that the group has given out its partitions. */
  readonly onAssigned: () => void;
  /** Gets the same messages again, perhaps in other chunks, unless its outputs were committed. */
  readonly outputsOf: (messages: readonly Message[]) => Promise<readonly Output[]>;
}

const LONGEST_PAUSE_MS = 30_000;
const WILL_NOT_MEND = /too large|authoriz|authentic|unknown topic|unknown partition|failed to validate record/i;

async function pump(pair: TransactionalPair, transform: Transform, onCommit: () => void): Promise<void> {
  // One chunk is committed while the next is read and worked on.
  let committing: Promise<void> | undefined;
  const failure = new AbortController();
  try {
    while (!transform.signal.aborted && !failure.signal.aborted) {
      if (pair.isRebalancing) {
        await committing;
        if (pair.rebalance()) transform.onAssigned();
      }
      const messages = await pair.read();
      if (messages.length === 0) continue;
      const outputs = await transform.outputsOf(messages);
      await committing;
      committing = pair.commit(messages, outputs).then(onCommit);
      committing.catch(() => failure.abort());
    }
  } finally {
    await committing;
  }
}

/**
 * Consumes and produces exactly once, until told to stop. After any fault that may pass, it begins again from the
 * committed offsets with new clients, just as it would after a crash.
 */
export async function transformTopics(clients: KafkaClients, transform: Transform): Promise<void> {
  const { group, topics, signal, say } = transform;
  const transactionalId = `${group}-${randomUUID()}`;
  for (let failures = 0; !signal.aborted; failures++) {
    const pair = new TransactionalPair(clients, { group, topics, transactionalId });
    try {
      await pair.connect();
      await pump(pair, transform, () => (failures = 0));
    } catch (error) {
      if (signal.aborted) return;
      if (isInputError(error)) throw error;
      if (WILL_NOT_MEND.test(messageOf(error)))
        throw new InputError(`Kafka refuses the work on ${topics.join(', ')}: ${messageOf(error)}. Nothing was lost.`);
      say(`Going back to the last commit: ${messageOf(error)}`);
    } finally {
      await pair.close();
    }
    await sleep(Math.min(250 * 2 ** failures, LONGEST_PAUSE_MS), undefined, { signal }).catch(() => undefined);
  }
}
