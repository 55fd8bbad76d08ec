// What passes between a batch's workflow and those who talk to it.
import type { BatchStatus, OpenStatus } from './status';

export const TRACKER = {
  workflow: 'trackBatch',
  /** An update: `CountRequest` in, `CountReply` out. */
  count: 'count',
  /** A signal, sent before a change is stored. If `changed` never follows, the tracker looks for itself. */
  changing: 'changing',
  /** A signal, with the batch's `BatchView` where the sender has it. */
  changed: 'changed',
} as const;

export interface BatchRef {
  readonly tenant: string;
  readonly id: string;
}

export interface BatchView {
  readonly status: BatchStatus;
  readonly invalidThreshold: number;
  readonly expected?: number;
}

export interface Timing {
  /** How long a whole batch waits for records in excess. */
  readonly completionDelayMs: number;
  /** How long a short batch waits, after `sendComplete` and after its latest record. */
  readonly deadlineMs: number;
}

/** A batch's records from `first` to `last` of a partition. Other batches' records may lie between them. */
export interface CountedRange {
  readonly partition: number;
  readonly first: number;
  readonly last: number;
  readonly valid: number;
  readonly invalid: number;
}

/** The consumer whose committed offsets show that counted records have been written out. */
export interface Reader {
  readonly group: string;
  readonly topic: string;
}

export interface CountRequest {
  readonly ranges: readonly CountedRange[];
  readonly timing: Timing;
  readonly reader?: Reader;
}

/** By partition, the offset below which every record of the batch has been counted. */
export type Marks = Readonly<Record<number, number>>;

export type ClosedAs = Exclude<BatchStatus, OpenStatus> | 'unknown';

export interface CountReply {
  readonly marks: Marks;
  /** Set once no record beyond the marks will ever be counted. */
  readonly closedAs?: ClosedAs;
  /** How many more records, and invalid ones, bring the batch to fail. A request must stop there. */
  readonly room: { readonly records?: number; readonly invalid?: number };
}

interface FinalCounts {
  readonly actualRecordCount: number;
  readonly invalidRecordCount: number;
}

export type Verdict =
  | (FinalCounts & { readonly action: 'processingComplete' })
  | (FinalCounts & { readonly action: 'fail'; readonly failureMessage: string });

/** How calls to a Management API are tried again. */
export const API_RETRY = { firstMs: 1000, longestMs: 300_000, totalMs: 86_400_000 } as const;

export const backOffMs = (failures: number, firstMs: number = API_RETRY.firstMs): number =>
  Math.min(firstMs * 2 ** failures, API_RETRY.longestMs);
