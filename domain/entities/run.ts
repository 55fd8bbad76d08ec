// The course of a run, which the workflow and `--direct` share.

/** Read = applied + stale + skipped + errors. */
export interface Counts {
  read: number;
  applied: number;
  /** Repeats, and changes older than what is stored. */
  stale: number;
  /** Heartbeats, metadata and other tables' events. */
  skipped: number;
  errors: number;
}

export const NO_COUNTS: Readonly<Counts> = { read: 0, applied: 0, stale: 0, skipped: 0, errors: 0 };

export function addCounts(left: Counts, right: Counts, sign: 1 | -1 = 1): Counts {
  const sum = (name: keyof Counts): number => left[name] + sign * right[name];
  return {
    read: sum('read'),
    applied: sum('applied'),
    stale: sum('stale'),
    skipped: sum('skipped'),
    errors: sum('errors'),
  };
}

export interface CaptureStart {
  /** The source has no end. */
  readonly isEndless: boolean;
  /** What earlier runs read from this source. The totals are stored with the rows, so a retry counts nothing twice. */
  readonly before: Counts;
}

export interface CaptureProgress {
  readonly totals: Counts;
  readonly entities: number;
  readonly isCaughtUp: boolean;
}

export interface CaptureResult extends Counts {
  /** How many there are now. */
  readonly entities: number;
}

export interface CaptureHooks {
  readonly advance: () => Promise<CaptureProgress>;
  readonly wait: (milliseconds: number) => Promise<void>;
  readonly report: (result: CaptureResult) => void | Promise<void>;
}

const [SHORTEST_WAIT_MS, LONGEST_WAIT_MS] = [250, 4000];

export async function capture({ isEndless, before }: CaptureStart, hooks: CaptureHooks): Promise<CaptureResult> {
  let [read, wait] = [before.read, SHORTEST_WAIT_MS];
  for (;;) {
    const { totals, entities, isCaughtUp } = await hooks.advance();
    const result = { ...addCounts(totals, before, -1), entities };
    if (isCaughtUp && !isEndless) return result;
    await hooks.report(result);
    wait = totals.read > read ? SHORTEST_WAIT_MS : Math.min(wait * 2, LONGEST_WAIT_MS);
    read = totals.read;
    if (isCaughtUp) await hooks.wait(wait);
  }
}
