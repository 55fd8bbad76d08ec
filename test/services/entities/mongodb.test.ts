import { join } from 'node:path';
import { burnish } from '../../support/command';
import { debezium } from '../../support/entities/events';
import { openEntityHome } from '../../support/entities/home';
import { writeFiles } from '../../support/folders';
import { startMongodb } from '../../support/servers/mongodb';

let mongo: Awaited<ReturnType<typeof startMongodb>>;
beforeAll(async () => void (mongo = await startMongodb()));
afterAll(() => mongo?.stop());

const fileOf = (...events: object[]) => writeFiles({ 'events.jsonl': events.map((event) => JSON.stringify(event)) });
const person = (person_id: string, last_name = 'B') => ({ person_id, first_name: 'A', last_name, birth_date: 3787 });
const stored = (database: string) =>
  mongo.client.db(database).collection('member_dimension').find().sort('_id').toArray();

async function sinkIn(database: string) {
  const { home, cdc } = await openEntityHome();
  const to = `mongodb://${mongo.address}/${database}`;
  const run = (from: string, env: Record<string, string | undefined> = mongo.env) =>
    burnish(['cdc', 'member', '--from', from, '--to', to, '--direct'], { home, env });
  return { cdc, run };
}

test('it gets what was stored before it was named, then updates and deletes', async () => {
  const { cdc, run } = await sinkIn('mdm');
  const from = join(fileOf(debezium('c', person('P1'), 1), debezium('c', person('P2'), 2)), 'events.jsonl');
  await cdc('member', from);
  await run(from);
  expect(await stored('mdm')).toMatchObject([{ _id: 'P1' }, { _id: 'P2' }]);
  await run(fileOf(debezium('d', person('P1'), 3), debezium('u', person('P2', '$set'), 4)));
  expect(await stored('mdm')).toEqual([
    { _id: 'P2', member_id: 'P2', first_name: 'A', last_name: '$set', date_of_birth: '1980-05-15' },
  ]);
});

test.each([
  ['no password', { MONGODB_USERNAME: undefined }, 'Set MONGODB_USERNAME'],
  ['a wrong password', { MONGODB_PASSWORD: 'not-this-one' }, 'Authentication failed'],
])('%s is bad input, and is not tried again', async (_, change, message) => {
  const { run } = await sinkIn('locked');
  const { code, stderr } = await run(fileOf(debezium('c', person('P1'), 1)), { ...mongo.env, ...change });
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(message) });
  expect(stderr).not.toContain('not-this-one');
});

test('a refused write shows no value, and is made again by the next run', async () => {
  const { run } = await sinkIn('strict');
  const collection = mongo.client.db('strict').collection('member_dimension');
  await collection.createIndex({ last_name: 1 }, { unique: true, name: 'one_each' });
  const from = fileOf(debezium('c', person('P1', 'Quigley'), 1), debezium('c', person('P2', 'Quigley'), 2));
  const refused = await run(from);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('code 11000') });
  expect(refused.stdout + refused.stderr).not.toContain('Quigley');
  await collection.dropIndex('one_each');
  expect(await run(from)).toMatchObject({ code: 0 });
  expect(await stored('strict')).toHaveLength(2);
});
