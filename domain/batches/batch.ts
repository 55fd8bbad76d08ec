// A batch and its changes of state, as Alvearie HRI 3.2 has them on the wire.
import { z } from 'zod';
import { type BatchStatus, NO_THRESHOLD, STATUSES } from './status';
import type { BatchView, Verdict } from './tracker';

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null && !Array.isArray(value);

/** Any JSON object, kept as it came. */
export const metadataSchema = z.unknown().refine(isObject, 'must be an object').meta({ type: 'object' });

export const batchSchema = z.object({
  id: z.string(),
  name: z.string(),
  integratorId: z.string(),
  topic: z.string(),
  dataType: z.string(),
  status: z.enum(STATUSES),
  startDate: z.iso.datetime(),
  endDate: z.iso.datetime().optional(),
  invalidThreshold: z.int(),
  expectedRecordCount: z.int().optional(),
  recordCount: z.int().optional().meta({ deprecated: true }),
  actualRecordCount: z.int().optional(),
  invalidRecordCount: z.int().optional(),
  failureMessage: z.string().optional(),
  metadata: metadataSchema.optional(),
});
export type Batch = z.infer<typeof batchSchema>;

/** What is read of a batch that another system wrote. */
export const foreignBatchSchema = z.object({
  id: z.string(),
  topic: z.string(),
  status: z.enum(STATUSES),
  invalidThreshold: z.int().default(NO_THRESHOLD),
  expectedRecordCount: z.int().optional(),
  recordCount: z.int().optional(),
  actualRecordCount: z.int().optional(),
  invalidRecordCount: z.int().optional(),
  failureMessage: z.string().optional(),
});
export type BatchFacts = z.infer<typeof foreignBatchSchema>;

export interface NewBatch {
  readonly name: string;
  readonly topic: string;
  readonly dataType: string;
  readonly invalidThreshold?: number;
  readonly metadata?: unknown;
}

export type Change =
  | { readonly action: 'sendComplete'; readonly expectedRecordCount: number; readonly metadata?: unknown }
  | { readonly action: 'terminate'; readonly metadata?: unknown }
  | Verdict;

/** A request that is not carried out, with the HTTP status that says why. */
export class Refusal extends Error {
  constructor(
    readonly status: 400 | 401 | 404 | 409 | 500 | 503,
    message: string,
  ) {
    super(message);
  }
}

export const noSuchBatch = (tenant: string, id: string): Refusal =>
  new Refusal(404, `The document for tenantId: ${tenant} with document (batch) ID: ${id} was not found`);

const LEGAL_FROM: Record<Change['action'], readonly BatchStatus[]> = {
  sendComplete: ['started'],
  terminate: ['started'],
  processingComplete: ['sendCompleted'],
  fail: ['started', 'sendCompleted', 'completed'],
};

const wholeSeconds = (time: Date): string => time.toISOString().replace(/\.\d+Z$/, 'Z');

export function startBatch(given: NewBatch, id: string, integratorId: string, now: Date): Batch {
  const { name, topic, dataType, metadata } = given;
  const invalidThreshold = given.invalidThreshold || NO_THRESHOLD;
  const startDate = wholeSeconds(now);
  return { id, name, integratorId, topic, dataType, status: 'started', startDate, invalidThreshold, metadata };
}

export function checkLegal({ status }: Batch, { action }: Change): void {
  if (LEGAL_FROM[action].includes(status)) return;
  throw new Refusal(409, `${action === 'fail' ? "'fail'" : action} failed, batch is in '${status}' state`);
}

export function changeBatch(batch: Batch, change: Change, isValidating: boolean, now: Date): Batch {
  checkLegal(batch, change);
  const endDate = wholeSeconds(now);
  switch (change.action) {
    case 'sendComplete': {
      const { expectedRecordCount, metadata = batch.metadata } = change;
      const sent = { ...batch, expectedRecordCount, recordCount: expectedRecordCount, metadata };
      return isValidating ? { ...sent, status: 'sendCompleted' } : { ...sent, status: 'completed', endDate };
    }
    case 'terminate':
      return { ...batch, status: 'terminated', endDate, metadata: change.metadata ?? batch.metadata };
    case 'processingComplete':
    case 'fail': {
      const { action, ...outcome } = change;
      return { ...batch, ...outcome, status: action === 'fail' ? 'failed' : 'completed', endDate };
    }
  }
}

/** A batch's name and metadata are its sender's own words, and stay out of workflow history. */
export function viewOf({ status, invalidThreshold, expectedRecordCount, recordCount }: BatchFacts): BatchView {
  return { status, invalidThreshold, expected: expectedRecordCount ?? recordCount };
}
