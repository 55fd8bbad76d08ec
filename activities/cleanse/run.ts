import { z } from 'zod';
import { absoluteUrl } from '../../adapters/storage/urls';
import { type Batch, batchKey, type CleanseInput, cleanseInputSchema, dateInBatchId } from '../../domain/cleanse/batch';
import { findFormat, findSource, inFormat, STANDARD_FORMAT } from '../../domain/cleanse/formats';
import { activityTypeOf, type Source } from '../../domain/cleanse/source';
import { fingerprint } from '../../domain/fingerprint';
import { parseInput } from '../../domain/pipeline/input';
import type { Dataset } from '../../domain/pipeline/tables';
import type { WorkContext } from '../context';

/** What every step of a cleanse job works out from the job's input. */
export interface Run {
  readonly input: CleanseInput;
  readonly source: Source;
  readonly batch: Batch;
  readonly hasOwnFormat: boolean;
  /** Holds the tables between the steps, until the batch is saved. */
  readonly dataset: Dataset;
}

/** What planning fixed. */
export const runParamsSchema = z.object({ startedAt: z.string(), dropFolder: z.string() });
export type RunParams = z.infer<typeof runParamsSchema>;

const EXAMPLE = { source: 'call-center', customer: 'acme', batch: '2024-01', from: '/data/calls', to: '/data/clean' };

export function resolveRun(rawInput: unknown, { config }: WorkContext): Run {
  const given = parseInput(cleanseInputSchema, rawInput, EXAMPLE);
  const { customer, format = STANDARD_FORMAT } = given;
  const standard = findSource(given.source, config);
  const ownFormat = findFormat(config, { source: standard.name, customer, format });
  const batch: Batch = {
    customer,
    source: standard.name,
    activityType: activityTypeOf(standard),
    layoutFormat: format,
    batch: given.batch,
    batchDate: given.batchDate ?? dateInBatchId(given.batch),
  };
  const input = { ...given, from: absoluteUrl(given.from), to: absoluteUrl(given.to) };
  return {
    input,
    source: inFormat(standard, ownFormat),
    batch,
    hasOwnFormat: ownFormat !== undefined,
    dataset: { project: '_shared', name: 'cleanse', owner: `b${fingerprint(batchKey(batch), input.to)}` },
  };
}
