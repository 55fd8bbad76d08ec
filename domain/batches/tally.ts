import { total } from '../objects';
import { isLater, isOpen } from './status';
import type { BatchView, ClosedAs, CountReply, CountRequest, Reader, Timing, Verdict } from './tracker';

/** Its size depends on the number of partitions alone. */
export interface TallyState {
  readonly id: string;
  timing: Timing;
  view?: BatchView;
  reader?: Reader;
  valid: number;
  invalid: number;
  readonly marks: Record<number, number>;
  /** When the latest record was counted or the status last changed. */
  movedAt: number;
  verdict?: Verdict;
}

export const emptyTally = (id: string, timing: Timing): TallyState => ({
  id,
  timing,
  valid: 0,
  invalid: 0,
  marks: {},
  movedAt: 0,
});

/**
 * Counts a batch's records and reaches its one verdict. A record is written out only after it has been counted here,
 * and none is counted after the verdict, so the verdict's counts are exactly what consumers get.
 */
export class Tally {
  constructor(readonly state: TallyState) {}

  /** Takes in what is known of the batch. Nothing means that it does not exist. */
  observe(view: BatchView | undefined, now: number): void {
    const known = this.state.view;
    if (view && known && !isLater(view.status, known.status)) return;
    this.state.view = view;
    this.moved(now);
  }

  /** Takes the whole request or none of it. From the reply, the sender can work out a request that fits. */
  count({ ranges, timing, reader }: CountRequest, now: number): CountReply {
    const { state } = this;
    const { closedAs, room } = this.reply();
    const valid = total(ranges.map((range) => range.valid));
    const invalid = total(ranges.map((range) => range.invalid));
    const isNew = ranges.every(({ partition, first }) => first >= (state.marks[partition] ?? 0));
    const fits = valid + invalid <= (room.records ?? Infinity) && invalid <= (room.invalid ?? Infinity);
    if (!closedAs && isNew && fits && ranges.length > 0) {
      for (const { partition, last } of ranges) state.marks[partition] = last + 1;
      Object.assign(state, { valid: state.valid + valid, invalid: state.invalid + invalid, timing, reader });
      this.moved(now);
    }
    return this.reply();
  }

  /** When the batch completes or fails unless something happens first. */
  get dueAt(): number | undefined {
    const { movedAt, timing } = this.state;
    if (this.closedAs || this.expected === undefined) return undefined;
    return movedAt + (this.counted === this.expected ? timing.completionDelayMs : timing.deadlineMs);
  }

  expire(now: number): void {
    if (now < (this.dueAt ?? Infinity)) return;
    const { counted, expected } = this;
    if (counted === expected) this.state.verdict = { action: 'processingComplete', ...this.counts };
    else {
      const counts = `actualRecordCount: ${counted} < expectedRecordCount: ${expected}`;
      this.fail(`Failing batch: ${this.state.id}, received too few records by the deadline, ${counts}`);
    }
  }

  /** A batch whose counted records were never written out is not whole. */
  giveUpOnDelivery(): void {
    if (this.state.verdict?.action === 'fail') return;
    this.fail(`Failing batch: ${this.state.id}, its last records were counted but not written out by the deadline`);
  }

  private get counted(): number {
    return this.state.valid + this.state.invalid;
  }

  private get counts(): Omit<Verdict, 'action'> {
    return { actualRecordCount: this.counted, invalidRecordCount: this.state.invalid };
  }

  private get expected(): number | undefined {
    const { view } = this.state;
    return view?.status === 'sendCompleted' ? (view.expected ?? 0) : undefined;
  }

  private get threshold(): number | undefined {
    const threshold = this.state.view?.invalidThreshold ?? 0;
    return threshold > 0 ? threshold : undefined;
  }

  private get closedAs(): ClosedAs | undefined {
    const { view, verdict } = this.state;
    if (!view) return 'unknown';
    if (!isOpen(view.status)) return view.status;
    return verdict && (verdict.action === 'fail' ? 'failed' : 'completed');
  }

  private reply(): CountReply {
    const { expected, threshold, closedAs, state } = this;
    const records = expected === undefined ? undefined : expected + 1 - this.counted;
    return { marks: { ...state.marks }, closedAs, room: { records, invalid: threshold && threshold - state.invalid } };
  }

  private moved(now: number): void {
    this.state.movedAt = now;
    if (this.closedAs) return;
    const { counted, expected = Infinity, threshold = Infinity } = this;
    const { id, invalid } = this.state;
    // The wording is HRI's, down to the capitals, since clients match on it.
    if (invalid >= threshold) {
      const counts = `invalidCount: ${invalid} == invalidThreshold: ${threshold}`;
      this.fail(`Failing Batch: ${id}, too many invalid records ${counts}`);
    } else if (counted > expected) {
      const counts = `actualRecordCount: ${counted} > expectedRecordCount: ${expected}`;
      this.fail(`Failing batch: ${id}, received too many records, ${counts}`);
    }
  }

  private fail(failureMessage: string): void {
    this.state.verdict = { action: 'fail', ...this.counts, failureMessage };
  }
}
