import {
  ActivityFailure,
  allHandlersFinished,
  ApplicationFailure,
  condition,
  continueAsNew,
  defineSignal,
  defineUpdate,
  isCancellation,
  log,
  proxyActivities,
  setCurrentDetails,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { TrackerActivities } from '../../activities/batches';
import { type BatchStatus, isOpen } from '../../domain/batches/status';
import { emptyTally, Tally, type TallyState } from '../../domain/batches/tally';
import {
  API_RETRY,
  backOffMs,
  type BatchRef,
  type BatchView,
  type CountReply,
  type CountRequest,
  type Timing,
  TRACKER,
  type Verdict,
} from '../../domain/batches/tracker';
import { withPlainFailure } from '../failures';

const timeouts = { startToCloseTimeout: '5 minutes', heartbeatTimeout: '15 seconds' } as const;
const { readBatch, settleBatch, isBatchWrittenOut, removeRecordIds } = proxyActivities<TrackerActivities>({
  ...timeouts,
  scheduleToCloseTimeout: API_RETRY.totalMs,
  retry: { initialInterval: API_RETRY.firstMs, maximumInterval: API_RETRY.longestMs },
});
// Tried again by the loop below, so that a notification which cannot be sent holds up no verdict.
const { announceBatch } = proxyActivities<TrackerActivities>({ ...timeouts, retry: { maximumAttempts: 1 } });

/** How long after `changing` the tracker stops waiting for `changed`, and looks for itself. */
const CHANGE_WAIT_MS = 10_000;
/** About a day's worth. */
const ANNOUNCE_ATTEMPTS = 300;
const FIRST_DELIVERY_WAIT_MS = 100;
const LONGEST_DELIVERY_WAIT_MS = 5000;
/** Each count adds about six events, so a run ends far below Temporal's 2,000 updates and 51,200 events. */
const EVENTS_PER_RUN = 2000;

/** What a tracker still has to do, each with the time at which it is due. */
interface Agenda {
  readAt?: number;
  announceAt?: number;
  failedAnnouncements: number;
  /** Changes that were heralded and have not been reported. */
  changesUnderWay: number;
  lookForChangesAt: number;
  /** Since when the verdict has been waiting for its records to be written out, and when to look again. */
  delivery?: { readonly since: number; readonly lookAt: number };
  isSettled: boolean;
}

export interface TrackerInput extends BatchRef {
  readonly timing: Timing;
  /** From the run before, on continue-as-new. */
  readonly carried?: { readonly tally: TallyState; readonly agenda: Agenda };
}

export interface TrackerResult {
  readonly status?: BatchStatus;
  readonly valid: number;
  readonly invalid: number;
}

class Tracker {
  readonly tally: Tally;
  readonly agenda: Agenda;
  /** A new tracker may be for a batch that ended long ago, so it counts nothing until it has read the batch. */
  private hasRead: boolean;
  private reports = 0;

  constructor(
    private readonly ref: BatchRef,
    { timing, carried }: TrackerInput,
  ) {
    this.tally = new Tally(carried?.tally ?? emptyTally(ref.id, timing));
    const agenda = { readAt: 0, failedAnnouncements: 0, changesUnderWay: 0, lookForChangesAt: 0, isSettled: false };
    this.agenda = carried?.agenda ?? agenda;
    this.hasRead = carried !== undefined;
  }

  onChanging(): void {
    this.agenda.changesUnderWay++;
    this.agenda.lookForChangesAt = Date.now() + CHANGE_WAIT_MS;
  }

  onChanged(view?: BatchView): void {
    this.reports++;
    this.agenda.changesUnderWay = Math.max(0, this.agenda.changesUnderWay - 1);
    this.agenda.announceAt = 0;
    if (view) this.tally.observe(view, Date.now());
    else this.agenda.readAt = 0;
  }

  async onCount(request: CountRequest): Promise<CountReply> {
    const { tally, agenda } = this;
    await condition(() => this.hasRead && (tally.state.view !== undefined || agenda.changesUnderWay === 0));
    const reply = tally.count(request, Date.now());
    setCurrentDetails(`${tally.state.valid} valid and ${tally.state.invalid} invalid records`);
    return reply;
  }

  /** The step that is due first. There is none while the batch only waits for its sender. */
  get next(): { readonly at: number; readonly run: () => Promise<void> } | undefined {
    const { agenda, tally } = this;
    const verdict = this.isOpen ? tally.state.verdict : undefined;
    const steps = [
      { at: agenda.readAt, run: () => this.read() },
      { at: agenda.announceAt, run: () => this.announce() },
      { at: agenda.changesUnderWay > 0 ? agenda.lookForChangesAt : undefined, run: () => this.lookForChanges() },
      { at: tally.dueAt, run: () => this.expire() },
      { at: verdict && (agenda.delivery?.lookAt ?? 0), run: () => this.settle() },
    ];
    return steps.flatMap(({ at, run }) => (at === undefined ? [] : { at, run })).sort((a, b) => a.at - b.at)[0];
  }

  get isDone(): boolean {
    return !this.isOpen && !this.next && allHandlersFinished();
  }

  get isLongEnough(): boolean {
    const { historyLength, continueAsNewSuggested } = workflowInfo();
    return (continueAsNewSuggested || historyLength > EVENTS_PER_RUN) && this.hasRead && allHandlersFinished();
  }

  private get isOpen(): boolean {
    const { view } = this.tally.state;
    return view !== undefined && isOpen(view.status) && !this.agenda.isSettled;
  }

  private async read(): Promise<void> {
    const { reports } = this;
    this.agenda.readAt = undefined;
    const view = await readBatch(this.ref);
    // The batch may have been made while it was being looked for.
    if (view || reports === this.reports) this.tally.observe(view, Date.now());
    this.hasRead = true;
  }

  private async lookForChanges(): Promise<void> {
    const { agenda } = this;
    const waitedUntil = agenda.lookForChangesAt;
    await this.read();
    if (agenda.lookForChangesAt === waitedUntil) agenda.changesUnderWay = 0;
    agenda.announceAt = 0;
  }

  private async announce(): Promise<void> {
    const { agenda } = this;
    agenda.announceAt = undefined;
    try {
      await announceBatch(this.ref);
      agenda.failedAnnouncements = 0;
    } catch (error) {
      if (!(error instanceof ActivityFailure) || isCancellation(error)) throw error;
      const failures = agenda.failedAnnouncements++;
      if (failures < ANNOUNCE_ATTEMPTS) agenda.announceAt ??= Date.now() + backOffMs(failures);
      else log.error(`Batch ${this.ref.id}: its notification could not be sent for a day, and is given up.`);
    }
  }

  /** Someone else may have ended the batch unheard, and a completed one must not be failed for being short here. */
  private async expire(): Promise<void> {
    await this.read();
    this.tally.expire(Date.now());
  }

  private async settle(): Promise<void> {
    const verdict = await this.deliveredVerdict();
    if (!verdict || !this.isOpen) return;
    const warning = await settleBatch({ ref: this.ref, verdict });
    if (warning) log.warn(warning);
    Object.assign(this.agenda, { isSettled: true, readAt: 0, announceAt: 0 });
  }

  /** Consumers take a verdict to mean that every record it counts can be read, so it waits for their transactions. */
  private async deliveredVerdict(): Promise<Verdict | undefined> {
    const { state } = this.tally;
    const { reader, marks, timing } = state;
    if (!reader || (await isBatchWrittenOut({ reader, marks }))) return state.verdict;
    const now = Date.now();
    const since = this.agenda.delivery?.since ?? now;
    if (now - since >= timing.deadlineMs) {
      this.tally.giveUpOnDelivery();
      return state.verdict;
    }
    const waitMs = Math.min(FIRST_DELIVERY_WAIT_MS + now - since, LONGEST_DELIVERY_WAIT_MS);
    this.agenda.delivery = { since, lookAt: now + waitMs };
    return undefined;
  }
}

/** Follows one batch: counts its records, completes or fails it, and sends its notifications in order. */
export async function trackBatch(input: TrackerInput): Promise<TrackerResult> {
  if (!input?.tenant || !input.id || !input.timing)
    throw ApplicationFailure.nonRetryable('A tracker is started by `burnish serve`, `validate` or `batch send`.');
  const ref = { tenant: input.tenant, id: input.id };
  const tracker = new Tracker(ref, input);
  setHandler(defineSignal(TRACKER.changing), () => tracker.onChanging());
  setHandler(defineSignal<[BatchView?]>(TRACKER.changed), (view) => tracker.onChanged(view));
  setHandler(defineUpdate<CountReply, [CountRequest]>(TRACKER.count), (request) => tracker.onCount(request));

  while (!tracker.isDone) {
    const { next, tally, agenda } = tracker;
    if (tracker.isLongEnough)
      await continueAsNew<typeof trackBatch>({ ...input, carried: { tally: tally.state, agenda } });
    if (next && next.at <= Date.now()) await withPlainFailure(next.run());
    else {
      // A step that moves further off, as the deadline does with each count, leaves the timer as it is.
      const shouldWake = (): boolean =>
        (tracker.next?.at ?? Infinity) < (next?.at ?? Infinity) || tracker.isDone || tracker.isLongEnough;
      await (next ? condition(shouldWake, next.at - Date.now()) : condition(shouldWake));
    }
    if (tracker.isDone) await withPlainFailure(removeRecordIds(ref));
  }
  const { view, valid, invalid } = tracker.tally.state;
  return { status: view?.status, valid, invalid };
}
