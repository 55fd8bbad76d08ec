import fc from 'fast-check';
import { defineEntity } from '../../../domain/entities/entity';
import { field } from '../../../domain/entities/field';
import { debezium, entitiesAfter, Keyed, replay } from '../../support/entities/events';

const claim = defineEntity({
  name: 'claim',
  table: 'claims',
  key: 'id',
  fields: { id: field.text() },
  joins: {
    lines: {
      table: 'claim_lines',
      key: 'line',
      on: 'claim',
      many: true,
      fields: { line: field.integer(), claim: field.text(), paid: field.money() },
    },
    review: { table: 'reviews', key: 'claim', on: 'claim', fields: { claim: field.text(), verdict: field.text() } },
  },
});

const events = (
  [
    ['claims', 'c', { id: 'A' }],
    ['claims', 'c', { id: 'B' }],
    ['claim_lines', 'c', { line: 10, claim: 'A', paid: 1 }],
    ['claim_lines', 'c', { line: 9, claim: 'A', paid: 2 }],
    ['claim_lines', 'c', { line: 3, claim: 'A', paid: 3 }],
    ['claim_lines', 'c', { line: 4, claim: 'A', paid: 4 }],
    ['claim_lines', 'c', { line: 5, claim: 'no header', paid: 5 }],
    ['claim_lines', 'u', { line: 3, claim: 'B', paid: 3 }],
    ['claim_lines', 'd', { line: 4 }],
    ['REVIEWS', 'c', { claim: 'B', verdict: 'ok' }],
    ['unrelated', 'd', { id: 'A' }],
  ] as const
).map(([table, op, row], lsn) => debezium(op, row, { table, lsn }));

const assembled = [
  {
    id: 'A',
    lines: [
      { line: 9, paid: '2.00' },
      { line: 10, paid: '1.00' },
    ],
  },
  { id: 'B', lines: [{ line: 3, paid: '3.00' }], review: { verdict: 'ok' } },
];

test('rows of several tables make one entity, in whatever order they come, move and go', async () => {
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(events, { minLength: events.length }), async (shuffled) => {
      expect(await entitiesAfter(shuffled, claim)).toEqual(assembled);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('a truncate empties only its own table', async () => {
  expect(await entitiesAfter([...events, debezium('t', null, { table: 'claim_lines', lsn: 99 })], claim)).toEqual(
    assembled.map((entity) => ({ ...entity, lines: [] })),
  );
});

test("an event that names no table goes by its topic's name, and is an error if that says nothing", async () => {
  const { entities, errors } = await replay(
    [new Keyed(null, { id: 'A' }, { tableHint: 'claims' }), { id: 'B' }],
    claim,
  );
  expect(entities).toEqual([{ id: 'A', lines: [] }]);
  expect(errors).toMatchObject([{ error_type: 'unknown_envelope' }]);
});

test.each([
  [{ key: 'idd' }, 'There is no field "idd". Did you mean "id"?'],
  [{ name: '../x' }, 'Its name must be'],
  [{ fields: { id: field.integer() } }, 'the types of the key: integer'],
  [{ fields: { id: field.text(), a_b: field.text(), a: field.object({ b: field.text() }) } }, 'the column a_b'],
  [{ table: 'Reviews' }, 'named twice'],
])('a faulty definition is refused: %j', (change, message) => {
  expect(() => defineEntity({ ...claim, ...change })).toThrow(message);
});
