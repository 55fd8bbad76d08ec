import fc from 'fast-check';
import { debezium, entitiesAfter, Keyed, qlik, replay, UNAVAILABLE } from '../../support/entities/events';

const [a, b] = [
  { id: 1, name: 'a' },
  { id: 1, name: 'b' },
];

const cell = fc.constantFrom('x', 'y', null, UNAVAILABLE);
const changes = fc.array(
  fc.record({ op: fc.constantFrom(...'uuuuuddt'), id: fc.integer({ min: 1, max: 3 }), name: cell, note: cell }),
  { maxLength: 25, size: 'max' },
);
type Change = { op: string; id: number; name: string | null; note: string | null };

/** The table that the changes make when each is applied once, in order. */
function plainly(all: Change[]) {
  const rows = new Map<number, Record<string, unknown>>();
  for (const { op, id, ...cells } of all) {
    const sent = Object.entries(cells).filter(([, value]) => value !== UNAVAILABLE);
    if (op === 't') rows.clear();
    else if (op === 'd') rows.delete(id);
    else rows.set(id, { id, ...rows.get(id), ...Object.fromEntries(sent.map(([k, v]) => [k, v ?? undefined])) });
  }
  return [...rows].sort(([left], [right]) => left - right).map(([, row]) => row);
}

function asQlik({ op, id, name, note }: Change, at: number) {
  const columnMask = (1 + (name === UNAVAILABLE ? 0 : 2) + (note === UNAVAILABLE ? 0 : 4)).toString(16);
  const sent = (value: string | null) => (value === UNAVAILABLE ? null : value);
  return qlik(op === 'd' ? 'DELETE' : 'UPDATE', { id, name: sent(name), note: sent(note) }, at, { columnMask });
}

describe.each([
  ['PostgreSQL', ({ op, ...row }: Change, at: number) => debezium(op, op === 't' ? null : row, at)],
  [
    'MySQL',
    ({ op, ...row }: Change, at: number) =>
      debezium(op, row, { file: `bin.${999_998 + (at >> 2)}`, pos: 4, row: at % 4 }),
  ],
  ['Qlik', asQlik],
])('%s', (name, wrap) => {
  test('repeating, re-batching and reordering events gives the entities of a plain replay', async () => {
    const cases = changes.chain((made) => {
      const all = made.filter(({ op }) => op !== 't' || name !== 'Qlik');
      const events = all.map((change, index) => wrap(change, index + 1));
      const shuffled = fc.subarray(events).chain((again) => {
        const sent = [...events, ...again];
        return fc.shuffledSubarray(sent, { minLength: sent.length });
      });
      return fc.tuple(fc.constant(all), shuffled, fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 }));
    });
    await fc.assert(
      fc.asyncProperty(cases, async ([all, events, sizes]) => {
        expect((await replay(events, undefined, sizes)).entities).toEqual(plainly(all));
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

test('repeats and stale events are counted and change nothing', async () => {
  const { entities, counts } = await replay([debezium('u', b, 2), debezium('u', b, 2), debezium('c', a, 1)]);
  expect(entities).toEqual([b]);
  expect(counts).toEqual({ read: 3, applied: 1, stale: 2, skipped: 0, errors: 0 });
});

test('an older event cannot bring a deleted entity back, and a newer one can', async () => {
  expect(await entitiesAfter([debezium('d', a, 2), debezium('c', a, 1)])).toEqual([]);
  expect(await entitiesAfter([debezium('d', a, 2), debezium('c', b, 3)])).toEqual([b]);
});

test.each([
  ['enveloped', [debezium('c', a, 1), debezium('d', a, 2), new Keyed({ id: 1 }, null), debezium('c', b, 3)]],
  ['flattened', [{ ...a, __lsn: 1 }, new Keyed({ id: 1 }, null), { ...b, __lsn: 3 }]],
])('a tombstone that is sent again spares the row that came after it: %s', async (_, events) => {
  expect(await entitiesAfter([...events, ...events])).toEqual([b]);
  expect(await entitiesAfter([...events, ...events, new Keyed({ id: 1 }, null)])).toEqual([]);
});

test('without positions the last arrival wins, even if it was seen before', async () => {
  expect(await entitiesAfter([a, b, a])).toEqual([a]);
});

test('positions beyond 2^53 are told apart', async () => {
  const at = (row: object, lsn: string) => JSON.stringify(debezium('u', row, 7)).replace('"lsn":7', `"lsn":${lsn}`);
  expect(await entitiesAfter([at(b, '9007199254740993'), at(a, '9007199254740992')])).toEqual([b]);
});

test.each([
  ['Oracle', { commit_scn: '100', scn: '7' }, { commit_scn: '99', scn: '8' }],
  ['MongoDB', { ts_ms: 1000, ord: 10 }, { ts_ms: 1000, ord: 9 }],
  ['another server, by time', { name: 'new', lsn: 1, ts_ms: 2 }, { name: 'old', lsn: 9, ts_ms: 1 }],
])('the later position wins: %s', async (_, later, earlier) => {
  expect(await entitiesAfter([debezium('u', b, later), debezium('u', a, earlier)])).toEqual([b]);
});

test("another table's truncate leaves the entity alone", async () => {
  expect(await entitiesAfter([debezium('c', a, 1), debezium('t', null, { lsn: 2, table: 'other' })])).toEqual([a]);
});

test('a row takes its unsent columns along to a new key', async () => {
  const [row, moved] = [
    { ...a, note: 'long' },
    { id: 2, name: 'b', note: 'long' },
  ];
  const leaving = new Keyed({ id: 1 }, debezium('d', a, 2), { headers: { '__debezium.newkey': '{"id":2}' } });
  const arriving = debezium('c', { ...moved, note: UNAVAILABLE }, 2);
  expect(await entitiesAfter([debezium('c', row, 1), leaving, arriving])).toEqual([moved]);
  expect(await entitiesAfter([debezium('c', row, 1), arriving, leaving])).toEqual([moved]);
  const update = qlik('UPDATE', { ...moved, note: null }, 2, { columnMask: '03' }, a);
  expect(await entitiesAfter([qlik('INSERT', row, 1), update])).toEqual([moved]);
});
