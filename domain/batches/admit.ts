import type { Position } from './record';
import type { CountedRange, CountReply } from './tracker';

/** A record that has been through the validator. */
export interface Checked extends Position {
  readonly failure?: string;
}

export const isCounted = ({ partition, offset }: Position, { marks }: CountReply): boolean =>
  offset < (marks[partition] ?? 0);

/** The counts of the records, up to and including the one that fills the room. */
function rangesOf(records: readonly Checked[], room: CountReply['room']): CountedRange[] {
  const ranges = new Map<number, { -readonly [K in keyof CountedRange]: number }>();
  let { records: recordsLeft = Infinity, invalid: invalidLeft = Infinity } = room;
  for (const { partition, offset, failure } of records) {
    let range = ranges.get(partition);
    if (!range) ranges.set(partition, (range = { partition, first: offset, last: offset, valid: 0, invalid: 0 }));
    range.last = offset;
    range[failure === undefined ? 'valid' : 'invalid']++;
    if (failure !== undefined) invalidLeft--;
    if (--recordsLeft <= 0 || invalidLeft <= 0) break;
  }
  return [...ranges.values()];
}

/**
 * Has a batch's tracker count these records, and gives its last word. It takes one call, or a few more where some
 * were counted before a crash or where the batch fails among them.
 */
export async function admit(
  records: readonly Checked[],
  room: CountReply['room'],
  count: (ranges: readonly CountedRange[]) => Promise<CountReply>,
): Promise<CountReply> {
  let waiting = records;
  for (let limits = room; ;) {
    const reply = await count(rangesOf(waiting, limits));
    waiting = waiting.filter((record) => !isCounted(record, reply));
    if (reply.closedAs || waiting.length === 0) return reply;
    limits = reply.room;
  }
}
