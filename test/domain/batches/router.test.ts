import fc from 'fast-check';
import type { InputRecord } from '../../../domain/batches/record';
import { Router } from '../../../domain/batches/router';
import { emptyTally, Tally } from '../../../domain/batches/tally';
import type { BatchView } from '../../../domain/batches/tracker';

const timing = { completionDelayMs: 100, deadlineMs: 1000 };
const TOPIC = 'ingest.t.s.in';

function tallyOf(view: Partial<BatchView> = {}) {
  const tally = new Tally(emptyTally('b', timing));
  tally.observe({ status: 'started', invalidThreshold: -1, ...view }, 0);
  return tally;
}

const routerOf = (tally: Tally, topic = TOPIC) =>
  new Router({
    topic: TOPIC,
    check: ({ value }) => (`${value}` === 'bad' ? 'bad' : undefined),
    lookUp: async (id) => ({ id, topic, status: 'started', invalidThreshold: -1 }),
    count: async (_id, ranges) => tally.count({ ranges, timing }, 0),
  });

const recordOf = (value: string, offset: number, partition = 0): InputRecord => ({
  partition,
  offset,
  value: Buffer.from(value),
  headers: [{ batchId: 'b' }],
});
const count = (tally: Tally, first: number, valid: number, now: number) =>
  tally.count({ ranges: [{ partition: 0, first, last: first + valid - 1, valid, invalid: 0 }], timing }, now);

test('whatever the chunks and crashes, what is written out is exactly what was counted', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.constantFrom('good', 'good', 'bad'), fc.nat(2)), { maxLength: 60, size: 'max' }),
      fc.array(fc.record({ size: fc.integer({ min: 1, max: 20 }), crashes: fc.boolean(), byPartition: fc.boolean() })),
      fc.integer({ min: -1, max: 12 }),
      fc.option(fc.nat(60), { nil: undefined }),
      async (values, chunks, invalidThreshold, expected) => {
        const tally = tallyOf({
          invalidThreshold,
          expected,
          status: expected === undefined ? 'started' : 'sendCompleted',
        });
        let waiting = values.map(([value, partition], index) => recordOf(value, index * 2, partition));
        let router = routerOf(tally);
        const written = { valid: 0, invalid: 0 };
        for (const { size, crashes, byPartition } of [...chunks, { size: 60, crashes: false, byPartition: false }]) {
          if (byPartition) waiting = waiting.toSorted((a, b) => b.partition - a.partition);
          const { out, invalid } = await router.route(waiting.slice(0, size));
          if (crashes) router = routerOf(tally);
          else {
            waiting = waiting.slice(size);
            written.valid += out.length;
            written.invalid += invalid.length;
          }
        }
        const { valid, invalid, verdict } = tally.state;
        expect(written).toEqual({ valid, invalid });
        if (invalidThreshold > 0) expect(invalid).toBeLessThanOrEqual(invalidThreshold);
        if (verdict) expect(verdict).toMatchObject({ actualRecordCount: valid + invalid, invalidRecordCount: invalid });
        else expect(valid + invalid).toBe(values.length);
      },
    ),
    { seed: 9, numRuns: 400 },
  ));

test("another stream's batch is unknown", async () => {
  const { invalid } = await routerOf(tallyOf(), 'ingest.t.other.in').route([recordOf('good', 2 ** 40)]);
  expect(invalid).toEqual([
    { batchId: 'b', topic: TOPIC, partition: 0, offset: 2 ** 40, failure: 'Bad Message - Unknown batchId' },
  ]);
});

test('a whole batch completes after the delay, and a record after that is late', async () => {
  const tally = tallyOf({ status: 'sendCompleted', expected: 2 });
  count(tally, 0, 2, 50);
  tally.expire(149);
  expect(tally.state.verdict).toBeUndefined();
  tally.expire(150);
  const { out, invalid } = await routerOf(tally).route([recordOf('good', 1), recordOf('good', 2)]);
  expect([out.length, invalid[0].failure]).toEqual([1, 'Bad Message - batchId is already completed']);
  expect(tally.state.verdict).toEqual({ action: 'processingComplete', actualRecordCount: 2, invalidRecordCount: 0 });
});

test('the deadline moves with each new record, and not with a repeated count or stale news', () => {
  const tally = tallyOf({ status: 'sendCompleted', expected: 9 });
  count(tally, 0, 2, 500);
  count(tally, 0, 2, 900);
  tally.observe({ status: 'started', invalidThreshold: -1 }, 950);
  expect(tally.dueAt).toBe(1500);
});

test('a whole batch whose records are never written out fails', () => {
  const tally = tallyOf({ status: 'sendCompleted', expected: 1 });
  count(tally, 0, 1, 0);
  tally.expire(100);
  tally.giveUpOnDelivery();
  expect(tally.state.verdict).toMatchObject({
    action: 'fail',
    failureMessage: expect.stringContaining('not written out'),
  });
});
