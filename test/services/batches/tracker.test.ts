import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { BatchStore, newBatchId } from '../../../adapters/batches/batch-store';
import { Home } from '../../../adapters/storage/home';
import { startBatch } from '../../../domain/batches/batch';
import { type Surroundings, withTracking } from '../../../workers/batches/session';
import { trackerIdOf, type Trackers } from '../../../workers/batches/trackers';
import { resolveSettings } from '../../../workers/settings';
import { eventually } from '../../support/command';
import { tempFolder } from '../../support/folders';
import { recordHistory, startTemporal } from '../../support/temporal';

jest.setTimeout(480_000);

const timing = { completionDelayMs: 10, deadlineMs: 3_600_000 };
const sent = (expected: number) => ({ status: 'sendCompleted', invalidThreshold: -1, expected }) as const;
const { signal } = new AbortController();
const home = tempFolder();
let temporal: Awaited<ReturnType<typeof startTemporal>>;
let store: BatchStore;

beforeAll(async () => {
  temporal = await startTemporal();
  process.env.TEMPORAL_ADDRESS = temporal.address;
  store = new BatchStore(await Home.open(home));
});
afterAll(async () => {
  delete process.env.TEMPORAL_ADDRESS;
  await temporal?.stop();
});

/** A worker for the tests of one group, which run side by side. */
function trackersFor(surroundings: () => Surroundings) {
  const shared = {} as { trackers: Trackers };
  let stop: () => Promise<void>;
  beforeAll(async () => {
    const settings = await resolveSettings({ home, config: {} });
    await new Promise<void>((ready, failed) => {
      const options = { ...surroundings(), signal, say() {}, isService: false };
      const running: Promise<void> = withTracking(settings, options, ({ trackers }) => {
        shared.trackers = trackers;
        ready();
        return new Promise<void>((end) => (stop = () => (end(), running)));
      });
      running.catch(failed);
    });
  });
  afterAll(() => stop?.());
  return shared;
}

async function storedBatch() {
  const batch = startBatch({ name: 'n', topic: 't.in', dataType: 'd' }, newBatchId(), 'acme', new Date());
  return { tenant: 'clinic', id: (await store.create('clinic', batch)).id };
}

describe("with this home's batches", () => {
  const shared = trackersFor(() => ({}));

  test.concurrent("ten million records are counted far within Temporal's limits", async () => {
    const { trackers } = shared;
    const ref = await storedBatch();
    const handle = temporal.client.workflow.getHandle(trackerIdOf(ref));
    let firstRunId;
    for (let first = 0; first < 2_500_000; first += 5000) {
      const ranges = [0, 1, 2, 3].map((partition) => ({
        partition,
        first,
        last: first + 4999,
        valid: 4990,
        invalid: 10,
      }));
      await trackers.count(ref, { ranges, timing }, signal);
      firstRunId ??= (await handle.describe()).runId;
    }
    await store.change(ref, { action: 'sendComplete', expectedRecordCount: 10_000_000 }, true);
    await trackers.changed(ref, timing, sent(10_000_000));
    await trackers.ended(ref, signal);
    expect(await store.get(ref)).toMatchObject({
      status: 'completed',
      actualRecordCount: 10_000_000,
      invalidRecordCount: 20_000,
    });
    const firstRun = await temporal.client.workflow.getHandle(trackerIdOf(ref), firstRunId).describe();
    expect(firstRun.status.name).toBe('CONTINUED_AS_NEW');
    expect(Math.max(firstRun.historyLength, (await handle.describe()).historyLength)).toBeLessThan(2100);
  });

  test.concurrent('a count that comes after the tracker has ended is not taken', async () => {
    const { trackers } = shared;
    const ref = await storedBatch();
    const range = (first: number) => ({ ranges: [{ partition: 0, first, last: first, valid: 1, invalid: 0 }], timing });
    await trackers.count(ref, range(0), signal);
    await trackers.changing(ref, timing);
    await store.change(ref, { action: 'sendComplete', expectedRecordCount: 1 }, true);
    await trackers.changed(ref, timing, sent(1));
    await trackers.ended(ref, signal);
    await recordHistory(temporal.client.workflow.getHandle(trackerIdOf(ref)), 'trackBatch');
    expect(await trackers.count(ref, range(1), signal)).toMatchObject({ closedAs: 'completed', marks: {} });
    await trackers.ended(ref, signal);
  });

  test.concurrent('a change is followed up when the API dies just after storing it', async () => {
    const { trackers } = shared;
    const ref = await storedBatch();
    await trackers.changing(ref, timing);
    await trackers.count(ref, { ranges: [], timing }, signal);
    await store.change(ref, { action: 'sendComplete', expectedRecordCount: 0 }, true);
    await eventually(async () => (await store.get(ref))?.status === 'completed');
    await trackers.ended(ref, signal);
  });
});

describe("with someone else's API", () => {
  /** By batch, the statuses with which its updates are answered in turn, which no real API does on demand. */
  const answers = new Map<string, number[]>();
  const server = createServer((request, response) => {
    const statuses = answers.get(request.url!.split('/')[5])!;
    if (request.method === 'PUT') return response.writeHead(statuses.shift()!).end();
    response.end(JSON.stringify({ id: 'x', topic: 't.in', status: 'sendCompleted', expectedRecordCount: 0 }));
  });
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => server.close().closeAllConnections());
  const shared = trackersFor(() => ({
    managementApi: { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hri` },
  }));

  async function settleAgainst(statuses: number[]) {
    const ref = { tenant: 'clinic', id: newBatchId() };
    const left = [...statuses, 200];
    answers.set(ref.id, left);
    await shared.trackers.notified(ref, timing, sent(0));
    const error = await shared.trackers.ended(ref, signal).catch(({ message }) => message);
    return { calls: statuses.length + 1 - left.length, error };
  }

  test.concurrent('a 5xx is tried again', async () =>
    expect(await settleAgainst([503, 500, 200])).toEqual({ calls: 3 }),
  );
  test.concurrent('a 409 is taken as done', async () => expect(await settleAgainst([409])).toEqual({ calls: 1 }));
  test.concurrent('any other 4xx fails at once', async () =>
    expect(await settleAgainst([403])).toEqual({
      calls: 1,
      error: expect.stringContaining('refused with status 403'),
    }),
  );
});
