import { admit, isCounted } from './admit';
import type { BatchFacts } from './batch';
import { BATCH_HEADER, headerOf, type InputRecord, type InvalidRecord } from './record';
import { isOpen } from './status';
import { topicsBeside } from './topics';
import type { ClosedAs, CountedRange, CountReply } from './tracker';
import type { CheckRecord } from './validators/validator';

const NO_BATCH_ID = 'Bad Message - No header or batchId node';
const DUPLICATE = 'Bad Message - Duplicate record id';
/** The records of a failed or terminated batch are dropped without a word. */
const TOO_LATE: Partial<Record<ClosedAs, string>> = {
  unknown: 'Bad Message - Unknown batchId',
  completed: 'Bad Message - batchId is already completed',
};

const BATCHES_AT_ONCE = 8;
const BATCHES_REMEMBERED = 10_000;

export interface RecordIds {
  readonly header: string;
  /** Those of the records whose id belongs to another record of the batch. The answer for a record never changes. */
  duplicates(batchId: string, records: readonly InputRecord[]): Promise<ReadonlySet<InputRecord>>;
  forget(batchId: string): void;
}

export interface RouterPorts {
  readonly topic: string;
  readonly check: CheckRecord;
  readonly lookUp: (batchId: string) => Promise<BatchFacts | undefined>;
  readonly count: (batchId: string, ranges: readonly CountedRange[]) => Promise<CountReply>;
  readonly ids?: RecordIds;
}

export interface Routed {
  readonly out: InputRecord[];
  readonly invalid: InvalidRecord[];
}

interface Entry {
  readonly record: InputRecord;
  readonly batchId?: string;
  readonly partition: number;
  readonly offset: number;
  /** An entry with a failure goes to `.invalid` and one without to `.out`, unless it is dropped. */
  failure?: string;
  isDropped: boolean;
}

function turnAway(entry: Entry, closedAs: ClosedAs): void {
  entry.failure = TOO_LATE[closedAs];
  entry.isDropped = entry.failure === undefined;
}

/** Decides where each record of a stream goes. Given the same records again, it decides the same and counts none twice. */
export class Router {
  /** The batches last seen open, each with the room that it had left. */
  private readonly open = new Map<string, CountReply['room']>();

  constructor(private readonly ports: RouterPorts) {}

  isOpen(batchId: string): boolean {
    return this.open.has(batchId);
  }

  /** Each partition's records come in the order of their offsets, and keep it. */
  async route(records: readonly InputRecord[]): Promise<Routed> {
    const batches = new Map<string, Entry[]>();
    const entries = records.map((record): Entry => {
      const batchId = headerOf(record, BATCH_HEADER)?.toString();
      const failure = batchId === undefined ? NO_BATCH_ID : undefined;
      const entry = { record, batchId, partition: record.partition, offset: record.offset, failure, isDropped: false };
      if (batchId !== undefined && !batches.get(batchId)?.push(entry)) batches.set(batchId, [entry]);
      return entry;
    });

    const waiting = batches.entries();
    const takeBatches = async (): Promise<void> => {
      for (const [batchId, own] of waiting) await this.routeBatch(batchId, own);
    };
    const takers = Array.from({ length: BATCHES_AT_ONCE }, takeBatches);
    // After a fault these records come again, and no batch may still be at work on them then.
    await Promise.allSettled(takers);
    await Promise.all(takers);

    const routed: Routed = { out: [], invalid: [] };
    for (const { record, batchId, partition, offset, failure, isDropped } of entries) {
      if (failure !== undefined) routed.invalid.push({ batchId, topic: this.ports.topic, partition, offset, failure });
      else if (!isDropped) routed.out.push(record);
    }
    return routed;
  }

  private forget(batchId: string): void {
    this.open.delete(batchId);
    this.ports.ids?.forget(batchId);
  }

  private async routeBatch(batchId: string, entries: readonly Entry[]): Promise<void> {
    const closedAs = this.open.has(batchId) ? undefined : await this.lookUp(batchId);
    if (closedAs) return entries.forEach((entry) => turnAway(entry, closedAs));

    const countable = await this.validate(batchId, entries);
    const reply = await admit(countable, this.open.get(batchId) ?? {}, (ranges) => this.ports.count(batchId, ranges));
    if (reply.closedAs) {
      this.forget(batchId);
      for (const entry of entries) if (!isCounted(entry, reply)) turnAway(entry, reply.closedAs);
    } else this.remember(batchId, reply.room);
  }

  private async lookUp(batchId: string): Promise<ClosedAs | undefined> {
    const batch = await this.ports.lookUp(batchId);
    // Another stream's batch is unknown to this one: its consumers would never see these records.
    if (!batch || topicsBeside(batch.topic).in !== topicsBeside(this.ports.topic).in) return 'unknown';
    if (!isOpen(batch.status)) return batch.status;
    this.remember(batchId, { invalid: batch.invalidThreshold > 0 ? batch.invalidThreshold : undefined });
    return undefined;
  }

  /** Notes each entry's failure, and gives those that count. */
  private async validate(batchId: string, entries: readonly Entry[]): Promise<readonly Entry[]> {
    const { check, ids } = this.ports;
    const duplicates = await ids?.duplicates(
      batchId,
      entries.map(({ record }) => record),
    );
    for (const entry of entries) {
      if (duplicates?.has(entry.record)) entry.failure = DUPLICATE;
      else if (ids && !headerOf(entry.record, ids.header)?.length)
        entry.failure = `Bad Message - No ${ids.header} header`;
      else {
        const failure = check(entry.record);
        entry.failure = typeof failure === 'object' ? await failure : failure;
      }
    }
    return duplicates ? entries.filter(({ record }) => !duplicates.has(record)) : entries;
  }

  private remember(batchId: string, room: CountReply['room']): void {
    this.open.set(batchId, room);
    const [oldest] = this.open.keys();
    if (this.open.size > BATCHES_REMEMBERED && oldest !== undefined) this.forget(oldest);
  }
}
