import { appendFile } from 'node:fs/promises';
import type { WorkContext } from '../../activities/context';
import { BatchStore } from '../../adapters/batches/batch-store';
import { loadValidator } from '../../adapters/batches/load-validator';
import { fetchRecordFile, recordsOf } from '../../adapters/batches/record-file';
import { storeFor } from '../../adapters/storage/store-for';
import { absoluteUrl, joinUrl } from '../../adapters/storage/urls';
import type { Batch, NewBatch } from '../../domain/batches/batch';
import { BATCH_HEADER } from '../../domain/batches/record';
import { Router } from '../../domain/batches/router';
import { streamSettings } from '../../domain/batches/settings';
import type { Timing } from '../../domain/batches/tracker';
import type { CheckRecord } from '../../domain/batches/validators/validator';
import { UsageError } from '../../domain/errors';
import { type Tracking, withTracking } from '../../workers/batches/session';
import type { Invocation } from '../command';
import { OwnBatches } from './own-batches';
import { describeBatch, plainName, report, SENDER, type SendFlags } from './send';

/** No tenant of the API can have this name. */
const TENANT = '@files';
const RESULTS = ['out.jsonl', 'invalid.jsonl', 'notification.jsonl'] as const;
const [OUT, INVALID, NOTIFICATIONS] = RESULTS;
const NEWLINE = Buffer.from('\n');

const asLines = (values: readonly object[]): string => values.map((value) => `${JSON.stringify(value)}\n`).join('');

interface Passage {
  readonly path: string;
  readonly outPath: string;
  readonly invalidPath: string;
  readonly batchId: string;
  readonly router: Router;
  readonly signal: AbortSignal;
}

/** A record's offset is its line. Gives the number of records, or nothing where the batch failed on the way. */
async function passThrough({
  path,
  outPath,
  invalidPath,
  batchId,
  router,
  signal,
}: Passage): Promise<number | undefined> {
  const headers = [{ [BATCH_HEADER]: batchId }];
  let count = 0;
  for await (const lines of recordsOf(path, signal)) {
    if (lines.length === 0) continue;
    const routed = await router.route(
      lines.map(({ number, value }) => ({ partition: 0, offset: number, value, headers })),
    );
    await appendFile(outPath, Buffer.concat(routed.out.flatMap(({ value }) => (value ? [value, NEWLINE] : []))));
    await appendFile(invalidPath, asLines(routed.invalid));
    if (!router.isOpen(batchId)) return undefined;
    count += lines.length;
  }
  return count;
}

interface FileBatch {
  readonly file: string;
  readonly folder: string;
  readonly given: NewBatch;
  readonly check: CheckRecord;
  readonly timing: Timing;
}

async function trackFile(
  { file, folder, given, check, timing }: FileBatch,
  { trackers, signal }: Tracking,
  context: WorkContext,
): Promise<Batch> {
  const { home, scratch } = context;
  const path = await fetchRecordFile(file, context);
  const [outPath, invalidPath] = [scratch.path('jsonl'), scratch.path('jsonl')];
  const batches = new OwnBatches(new BatchStore(home), trackers, { isValidating: true, timingOf: () => timing });
  const batch = await batches.create(TENANT, given, SENDER);
  const ref = { tenant: TENANT, id: batch.id };
  const router = new Router({
    topic: batch.topic,
    check,
    lookUp: () => Promise.resolve(batch),
    count: (_id, ranges) => trackers.count(ref, { ranges, timing }, signal),
  });
  try {
    const count = await passThrough({ path, outPath, invalidPath, batchId: batch.id, router, signal });
    if (count !== undefined)
      await batches.change(TENANT, batch, { action: 'sendComplete', expectedRecordCount: count });
  } catch (error) {
    await batches.change(TENANT, batch, { action: 'terminate' }).catch(() => undefined);
    throw error;
  }
  await trackers.ended(ref, signal);

  // The old notifications are removed first and the new written last, so none stands beside another run's records.
  const history = await batches.store.history(ref);
  const target = await storeFor(folder);
  await target.remove(joinUrl(folder, NOTIFICATIONS));
  await target.moveIn(outPath, joinUrl(folder, OUT));
  await target.moveIn(invalidPath, joinUrl(folder, INVALID));
  await target.write(joinUrl(folder, NOTIFICATIONS), asLines(history));
  return history.at(-1) ?? batch;
}

/** Takes a file through the same router and tracker as a topic, with three files in place of the other topics. */
export async function sendToFolder(invocation: Invocation, file: string, to: string, flags: SendFlags): Promise<void> {
  const { settings, signal, say } = invocation;
  const { batches: configured } = await settings.config();
  const given = describeBatch(file, plainName(file), flags);
  const stream = streamSettings(configured, given.topic, flags);
  // No record can follow the end of a file.
  const timing = { ...stream.timing, completionDelayMs: 0 };
  const check = await loadValidator(stream.validator, configured?.validators);
  const folder = absoluteUrl(to);
  if (RESULTS.some((name) => joinUrl(folder, name) === absoluteUrl(file)))
    throw new UsageError(`${file} would be replaced by a result. Choose another folder.`);
  if (await (await storeFor(folder)).stat(folder)) throw new UsageError(`${to} is a file, not a folder.`);

  const batch = await withTracking(settings, { signal, say, isService: false }, (tracking) =>
    tracking.resources.work({ signal }, (context) =>
      trackFile({ file, folder, given, check, timing }, tracking, context),
    ),
  );
  report(invocation, batch, `Wrote ${RESULTS.join(', ')} in ${folder}`);
}
