// Faults that people have reported of other tools that materialise change events.
import { memberEntity } from '../../../domain/entities/built-in';
import { debezium, entitiesAfter, Keyed, qlik, UNAVAILABLE } from '../../support/entities/events';

const [a, b] = [
  { id: 1, name: 'a' },
  { id: 1, name: 'b' },
];
const sequence = (commit: number | null, lsn: number) => ({
  sequence: JSON.stringify([commit && `${commit}`, `${lsn}`]),
  lsn,
});

test.each(
  [UNAVAILABLE, Buffer.from(UNAVAILABLE).toString('base64'), [[UNAVAILABLE]], [[...Buffer.from(UNAVAILABLE)]]].map(
    (form) => (Array.isArray(form) ? form : [form]),
  ),
)('an unchanged large column keeps its value (%#)', async (note) => {
  const events = [debezium('c', { ...a, note: 'long' }, 1), debezium('u', { ...b, note }, 2)];
  expect(await entitiesAfter(events)).toEqual([{ ...b, note: 'long' }]);
});

test('a key change as delete, tombstone and insert at one position keeps the insert', async () => {
  const change = [debezium('d', { id: 1 }, 2), new Keyed({ id: 1 }, null), debezium('c', { ...a, id: 2 }, 2)];
  expect(await entitiesAfter([debezium('c', a, 1), ...change])).toEqual([{ ...a, id: 2 }]);
});

test('a key change as one update leaves no old row', async () => {
  const moved = { ...a, id: 2 };
  expect(await entitiesAfter([debezium('c', a, 1), debezium('u', moved, 2, a)])).toEqual([moved]);
  expect(await entitiesAfter([qlik('INSERT', a, 1), qlik('UPDATE', moved, 2, {}, a)])).toEqual([moved]);
});

test('interleaved transactions lose nothing, though the LSN falls', async () => {
  const events = [debezium('c', a, sequence(100, 500)), debezium('c', { id: 2 }, sequence(600, 450))];
  expect(await entitiesAfter([...events, debezium('u', b, sequence(700, 470))])).toEqual([b, { id: 2 }]);
});

test('rows with one sequence are all kept, and lsn breaks a tie', async () => {
  const at = (lsn: number) => ({ ...sequence(100, 200), lsn });
  const events = [debezium('u', b, at(208)), debezium('c', { id: 2 }, at(200)), debezium('c', a, at(200))];
  expect(await entitiesAfter(events)).toEqual([b, { id: 2 }]);
});

test('of insert, delete and insert at one position, the last in the log wins', async () => {
  const events = [debezium('c', a, 5), debezium('d', a, 5), debezium('c', b, 5)];
  expect(await entitiesAfter(events)).toEqual([b]);
  expect(await entitiesAfter([...events, events[1], events[0]])).toEqual([b]);
});

test.each([
  ['a lower position', debezium('u', b, { lsn: 9, ts_ms: 1 }), debezium('r', a, { lsn: 5, ts_ms: 99 })],
  ['the same position', debezium('u', b, { lsn: 5, ts_ms: 1 }), debezium('r', a, { lsn: 5, ts_ms: 99 })],
  ['no position', debezium('u', b, { ts_ms: 1 }), debezium('r', a, { ts_ms: 99 })],
  ['an open transaction', debezium('u', b, sequence(1050, 990)), debezium('r', a, sequence(null, 1000))],
  ['a full load', qlik('UPDATE', b, 1), qlik('REFRESH', a, 0)],
])('a snapshot row does not undo a later change: %s', async (_, change, snapshot) => {
  expect(await entitiesAfter([change, snapshot])).toEqual([b]);
  expect(await entitiesAfter([snapshot, change])).toEqual([b]);
});

test("SQL Server's changes of one commit are told apart by the whole position", async () => {
  const at = (change: string, event_serial_no: number) => ({
    commit_lsn: '00000027:00000758:0005',
    change_lsn: `00000027:00000758:${change}`,
    event_serial_no,
  });
  const events = [debezium('u', b, at('000a', 2)), debezium('u', a, at('000a', 1)), debezium('c', a, at('0009', 3))];
  expect(await entitiesAfter(events)).toEqual([b]);
});

test('a tombstone is no error, with or without a key', async () => {
  expect(await entitiesAfter([debezium('c', a, 1), null, new Keyed({ id: 7 }, null)])).toEqual([a]);
});

test('a delete needs only the key, from the row or from the message', async () => {
  expect(await entitiesAfter([debezium('c', a, 1), debezium('d', { id: 1 }, 2)])).toEqual([]);
  expect(await entitiesAfter([debezium('c', a, 1), new Keyed({ id: 1 }, debezium('d', null, 2))])).toEqual([]);
});

test.each([
  [3787, '1980-05-15'],
  [-7305, '1950-01-01'],
])('the date %d is a count of days', async (birth_date, date) => {
  const row = { person_id: 'P1', first_name: 'A', last_name: 'B', birth_date };
  expect(await entitiesAfter([debezium('c', row, 1)], memberEntity)).toMatchObject([{ date_of_birth: date }]);
});
