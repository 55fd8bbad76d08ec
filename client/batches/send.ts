import { fileNameOf } from '../../adapters/storage/urls';
import type { BatchFacts, NewBatch } from '../../domain/batches/batch';
import { newBatch } from '../../domain/batches/requests';
import type { StreamFlags } from '../../domain/batches/settings';
import { UsageError } from '../../domain/errors';
import { withThousands } from '../../domain/money';
import { describeIssues } from '../../domain/pipeline/input';
import { type Invocation, ReportedFailure } from '../command';
import { counted, printable } from '../text';

export interface SendFlags extends StreamFlags {
  readonly to?: string;
  readonly topic?: string;
  readonly brokers?: string;
  readonly api?: string;
  readonly invalidThreshold?: number;
  readonly name?: string;
  readonly dataType: string;
  readonly validation: boolean;
  readonly detach?: boolean;
}

export const SENDER = 'burnish-batch-send';

/** A file may be named anything, and a batch may not. */
export const plainName = (file: string): string => fileNameOf(file).replace(/["=<>[\]{}]/g, '_');

export function describeBatch(file: string, topic: string, flags: SendFlags): NewBatch {
  const { name = plainName(file), dataType, invalidThreshold } = flags;
  const parsed = newBatch.safeParse({ name, topic, dataType, invalidThreshold });
  if (!parsed.success) throw new UsageError(`${describeIssues(parsed.error)}.`);
  return parsed.data;
}

export function report({ print }: Invocation, batch: BatchFacts, where: string): void {
  const { id, status, actualRecordCount: actual, invalidRecordCount: invalid = 0, failureMessage } = batch;
  const counts =
    actual === undefined
      ? `${counted(batch.expectedRecordCount ?? 0, 'record')} sent`
      : `${withThousands(actual - invalid)} valid and ${withThousands(invalid)} invalid of ${counted(actual, 'record')}`;
  const lines = [`Batch ${id} is ${status}: ${counts}.`, ...(failureMessage ? [failureMessage] : []), where];
  print(batch, lines.map(printable).join('\n'));
  if (status === 'failed' || status === 'terminated') throw new ReportedFailure();
}
