import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { BatchStore, newBatchId } from '../../../adapters/batches/batch-store';
import { Home } from '../../../adapters/storage/home';
import { startBatch } from '../../../domain/batches/batch';
import { type Surroundings, type Tracking, withTracking } from '../../../workers/batches/session';
import { trackerIdOf } from '../../../workers/batches/trackers';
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

const tracking = async (surroundings: Surroundings, use: (tracking: Tracking) => Promise<void>) =>
  withTracking(
    await resolveSettings({ home, config: {} }),
    { ...surroundings, signal, say() {}, isService: false },
    use,
  );

async function storedBatch() {
  const batch = startBatch({ name: 'n', topic: 't.in', dataType: 'd' }, newBatchId(), 'acme', new Date());
  return { tenant: 'clinic', id: (await store.create('clinic', batch)).id };
}

test("ten million records are counted far within Temporal's limits", () =>
  tracking({}, async ({ trackers }) => {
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
  }));

test('a count that comes after the tracker has ended is not taken', () =>
  tracking({}, async ({ trackers }) => {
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
  }));

test('a change is followed up when the API dies just after storing it', () =>
  tracking({}, async ({ trackers }) => {
    const ref = await storedBatch();
    await trackers.changing(ref, timing);
    await trackers.count(ref, { ranges: [], timing }, signal);
    await store.change(ref, { action: 'sendComplete', expectedRecordCount: 0 }, true);
    await eventually(async () => (await store.get(ref))?.status === 'completed');
    await trackers.ended(ref, signal);
  }));

describe("with someone else's API", () => {
  /** Answers updates with these statuses in turn, which no real API does on demand. */
  async function settleAgainst(statuses: number[]) {
    const times: number[] = [];
    const server = createServer((request, response) => {
      if (request.method === 'PUT') return response.writeHead(statuses[times.push(Date.now()) - 1]).end();
      response.end(JSON.stringify({ id: 'x', topic: 't.in', status: 'sendCompleted', expectedRecordCount: 0 }));
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const managementApi = { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hri` };
    let error: Error | undefined;
    await tracking({ managementApi }, async ({ trackers }) => {
      const ref = { tenant: 'clinic', id: newBatchId() };
      await trackers.notified(ref, timing, sent(0));
      await trackers.ended(ref, signal).catch((thrown) => (error = thrown));
    }).finally(() => server.close().closeAllConnections());
    return { calls: times.length, error: error?.message };
  }

  test('a 5xx is tried again', async () => expect(await settleAgainst([503, 500, 200])).toEqual({ calls: 3 }));
  test('a 409 is taken as done', async () => expect(await settleAgainst([409])).toEqual({ calls: 1 }));
  test('any other 4xx fails at once', async () =>
    expect(await settleAgainst([403])).toEqual({
      calls: 1,
      error: expect.stringContaining('refused with status 403'),
    }));
});
