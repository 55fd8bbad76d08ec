// The library's callback-based clients are used here: they keep a record's headers in order, and leave the moment of
// a rebalance to their caller.
import type {
  Client,
  KafkaConsumer,
  Message,
  MessageHeader,
  Producer,
  TopicPartition,
} from '@confluentinc/kafka-javascript';
import { called, CONSUMER_PROPERTIES, type KafkaClients } from './client';
import { PRODUCER_PROPERTIES } from './producer';

export interface Output {
  readonly topic: string;
  readonly partition: number;
  readonly value: Buffer | null;
  readonly key?: Buffer | string | null;
  readonly headers?: MessageHeader[];
}

export interface PairOptions {
  readonly group: string;
  readonly topics: readonly string[];
  readonly transactionalId: string;
}

/** After a crash, the group takes over once the session has run out, and readers go on once the transaction has. */
const SESSION_TIMEOUT_MS = 10_000;
const TRANSACTION_TIMEOUT_MS = 15_000;
const CALL_TIMEOUT_MS = 30_000;
const IDLE_POLL_MS = 100;

/** One transaction's worth. Each costs a round trip to Temporal and a commit, so under load they are large. */
const CHUNK = { records: 20_000, bytes: 16 << 20, ms: 500 };

/** The library writes an empty buffer as null, which is a tombstone, unless the buffer has memory behind it. */
const EMPTY = Buffer.alloc(1).subarray(0, 0);
const keptEmpty = <T extends Buffer | string | null | undefined>(bytes: T): T | Buffer =>
  bytes?.length === 0 ? EMPTY : bytes;

/** The library hands over a header named `__proto__` as an object's prototype, and then refuses to write it. */
function keptHeader(header: MessageHeader): MessageHeader {
  const prototype: unknown = Object.getPrototypeOf(header);
  return Buffer.isBuffer(prototype) ? { ['__proto__']: prototype } : header;
}

/** A consumer in a group, and the producer whose transactions commit its offsets along with what it writes. */
export class TransactionalPair {
  private readonly consumer: KafkaConsumer & { readonly assignmentLost: () => boolean };
  private readonly producer: Producer;
  /** The partitions to take, or none for giving all up. The group waits until they have been acted on. */
  private readonly rebalances: (TopicPartition[] | undefined)[] = [];
  private isClosing = false;
  private recordsPerRead = 8;

  constructor(
    private readonly clients: KafkaClients,
    private readonly options: PairOptions,
  ) {
    const { library, properties, warn } = clients;
    // The library has these two methods, and leaves them out of its types.
    class Consumer extends library.KafkaConsumer {
      declare readonly assignmentLost: () => boolean;
      declare readonly setDefaultIsTimeoutOnlyForFirstMessage: (isOnly: boolean) => void;
    }
    const consumer = new Consumer(
      {
        'session.timeout.ms': SESSION_TIMEOUT_MS,
        'heartbeat.interval.ms': 1000,
        'fetch.wait.max.ms': IDLE_POLL_MS,
        ...properties,
        ...CONSUMER_PROPERTIES,
        'group.id': options.group,
        'partition.assignment.strategy': 'roundrobin',
        rebalance_cb: ({ code }: { code: number }, partitions: TopicPartition[]) => {
          this.rebalances.push(code === library.CODES.ERRORS.ERR__ASSIGN_PARTITIONS ? partitions : undefined);
          if (this.isClosing) this.giveUpPartitions();
        },
      },
      { 'auto.offset.reset': 'earliest' },
    );
    consumer.setDefaultIsTimeoutOnlyForFirstMessage(true);
    this.consumer = consumer;
    this.producer = new library.Producer({
      ...PRODUCER_PROPERTIES,
      'transaction.timeout.ms': TRANSACTION_TIMEOUT_MS,
      ...properties,
      'transactional.id': options.transactionalId,
    });
    const both: Client<'event.error' | 'event.log'>[] = [this.consumer, this.producer];
    for (const client of both) {
      client.on('event.error', ({ message }) => warn(message));
      client.on('event.log', ({ message }: { message: string }) => warn(message));
    }
  }

  get isRebalancing(): boolean {
    return this.rebalances.length > 0;
  }

  async connect(): Promise<void> {
    const { consumer, producer, clients, options } = this;
    const metadata = { topic: options.topics[0], timeout: CALL_TIMEOUT_MS };
    await clients.connected(called<unknown>((done) => producer.connect(metadata, done)));
    await called((done) => producer.initTransactions(CALL_TIMEOUT_MS, done));
    await clients.connected(called<unknown>((done) => consumer.connect(metadata, done)));
    consumer.subscribe([...options.topics]);
  }

  /** To be called only when all that was read has been committed. Says whether it now has an assignment. */
  rebalance(): boolean {
    const rebalances = this.rebalances.splice(0);
    for (const partitions of rebalances) {
      if (partitions) this.consumer.assign(partitions);
      else this.consumer.unassign();
    }
    return rebalances.at(-1) !== undefined;
  }

  /** Whatever has arrived, up to a chunk. It waits a moment where nothing has. */
  async read(): Promise<Message[]> {
    const chunk: Message[] = [];
    const endAt = Date.now() + CHUNK.ms;
    for (let bytes = 0; bytes < CHUNK.bytes && chunk.length < CHUNK.records && Date.now() < endAt;) {
      this.consumer.setDefaultConsumeTimeout(chunk.length === 0 ? IDLE_POLL_MS : 10);
      const messages = await called<Message[]>((done) => this.consumer.consume(this.recordsPerRead, done));
      if (messages.length === 0) break;
      const size = messages.reduce((sum, message) => sum + message.size + 1, 0);
      const fitting = Math.ceil((CHUNK.bytes / 4 / size) * messages.length);
      this.recordsPerRead = Math.min(fitting, this.recordsPerRead * 4, 2000);
      bytes += size;
      chunk.push(...messages);
    }
    return chunk;
  }

  /** Writes the outputs and moves the group past what was read: both, or neither. */
  async commit(read: readonly Message[], outputs: readonly Output[]): Promise<void> {
    const { consumer, producer } = this;
    const last = new Map<string, Map<number, number>>(
      this.options.topics.map((topic) => [topic, new Map<number, number>()]),
    );
    for (const { topic, partition, offset } of read) last.get(topic)?.set(partition, offset);
    const offsets = [...last].flatMap(([topic, partitions]) =>
      Array.from(partitions, ([partition, offset]) => ({ topic, partition, offset: offset + 1 })),
    );

    await called((done) => producer.beginTransaction(done));
    for (const { topic, partition, value, key, headers } of outputs)
      producer.produce(topic, partition, keptEmpty(value), keptEmpty(key), null, undefined, headers?.map(keptHeader));
    await called((done) => producer.sendOffsetsToTransaction(offsets, consumer, CALL_TIMEOUT_MS, done));
    // A consumer that was put out of its group may have forgotten its generation, by which the broker would refuse it.
    if (consumer.assignmentLost()) throw new Error('Its partitions were given to another consumer');
    await called((done) => producer.commitTransaction(CALL_TIMEOUT_MS, done));
  }

  async close(): Promise<void> {
    const { consumer, producer } = this;
    const ignore = (): void => undefined;
    if (producer.isConnected()) {
      await called((done) => producer.abortTransaction(5000, done)).catch(ignore);
      await called<unknown>((done) => producer.disconnect(1000, done)).catch(ignore);
    }
    this.isClosing = true;
    this.giveUpPartitions();
    if (consumer.isConnected()) await called<unknown>((done) => consumer.disconnect(done)).catch(ignore);
  }

  private giveUpPartitions(): void {
    try {
      if (this.rebalances.splice(0).length > 0) this.consumer.unassign();
    } catch {
      // It has left the group already.
    }
  }
}
