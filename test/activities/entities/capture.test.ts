import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { importMembers } from '../../../activities/claims/import-members';
import { memberIndexOf } from '../../../activities/claims/records';
import { MEMBER_INDEX, MEMBER_INDEX_COLUMNS, memberIndexEntries } from '../../../domain/claims/member-index';
import { memberEntity } from '../../../domain/entities/built-in';
import { defineEntity } from '../../../domain/entities/entity';
import { framed } from '../../../domain/entities/envelopes/framing';
import { field } from '../../../domain/entities/field';
import { mockEvents } from '../../../domain/entities/mock-events';
import { parseRequest } from '../../../domain/entities/request';
import { type KeyedPart, partsToMerge } from '../../../domain/entities/state';
import { zipOf } from '../../adapters/files/support';
import { debezium, item, replay } from '../../support/entities/events';
import { openEntityHome } from '../../support/entities/home';
import { describePublicData, tempFolder, writeFiles } from '../../support/folders';

const lines = (...events: unknown[]) => events.map((event) => `${JSON.stringify(event)}\n`).join('');
const fileOf = (content: string | Uint8Array, name = 'events.jsonl') => join(writeFiles({ [name]: content }), name);
const mock = (events: number) =>
  Array.from(mockEvents({ entity: 'member', envelope: 'debezium', events, keys: 40, seed: 2 }), ({ value }) => value);

describePublicData('cdc', 'the public captures', (folder) => {
  const json = (path: string) => JSON.parse(readFileSync(join(folder, path), 'utf8'));
  const fields = { id: field.integer(), name: field.text(), description: field.text(), weight: field.float() };
  const product = defineEntity({ name: 'product', table: 'products', key: 'id', fields });

  test.each([
    ['member', 'person'],
    ['provider', 'provider'],
  ])('the demo input gives the expected %s', async (entity, input) => {
    const home = await openEntityHome();
    await home.cdc(entity, join(folder, `health-demo/input/${input}_cdc.json`));
    expect(await home.entities(entity)).toEqual([json(`health-demo/expected/${entity}.json`)]);
  });

  test.each([
    'postgres-data-schema-exclude',
    'postgres-data-schema-include',
    'data-schema-exclude',
    'data-schema-include',
  ])('debezium-%s replays to the expected table', async (name) => {
    const home = await openEntityHome({ entities: [product] });
    const from = join(folder, `debezium-products/debezium-${name}.txt`);
    expect(await home.cdc('product', from, { batchSize: 10 })).toMatchObject({ read: 16, applied: 16 });
    const rounded = (await home.entities('product')).map((row) => ({ ...row, weight: Number(row.weight.toFixed(3)) }));
    expect(rounded).toEqual(json('debezium-products/expected-products.json'));
  });

  test('a delete that names no row is an error, and the row stays', async () => {
    const home = await openEntityHome({ entities: [product] });
    await home.cdc('product', join(folder, 'debezium-products/debezium-postgres-data-replica-identity.txt'));
    expect((await home.entities('product')).at(-1)).toMatchObject({ id: 111, weight: 5.17 });
    expect(await home.errors('product')).toMatchObject([{ error_type: 'missing_key', source_offset: 16 }]);
  });
});

describe('files', () => {
  const rows = [
    { id: 9, name: 'é "}\\\t' },
    { id: 10, name: '{' },
  ];
  const spread = rows.map((row) => JSON.stringify(row, null, 2));

  test.each([
    ['no last line end', lines(...rows).trim()],
    ['a byte-order mark, CRLF and empty lines', `\ufeff${lines(...rows).replaceAll('\n', '\r\n\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${lines(...rows)}`, 'utf16le')],
    ['gzip', gzipSync(lines(...rows))],
    ['UTF-16 without a mark, in a gzip', gzipSync(Buffer.from(lines(...rows), 'utf16le').swap16())],
    ['an array', JSON.stringify(rows)],
    ['an indented array', JSON.stringify(rows, null, 2)],
    ['indented objects', spread.join('\n')],
    ['framed lines', Buffer.concat(rows.map((row) => framed(lines(row), 10)))],
  ])('%s', async (_, content) => {
    const home = await openEntityHome({ entities: [item] });
    expect(await home.cdc('item', fileOf(content), { batchSize: 1 })).toMatchObject({ read: 2, errors: 0 });
    expect(await home.entities('item')).toEqual(rows);
  });

  test.each([
    ['line', `{"id":1,\n${lines(...rows)}`],
    ['indented object', ['{\n  "id": "1', ...spread].join('\n')],
  ])('a first %s that is cut short spoils no other', async (_, content) => {
    const home = await openEntityHome({ entities: [item] });
    expect(await home.cdc('item', fileOf(content))).toMatchObject({ applied: 2, errors: 1 });
  });

  test("a zip's files are read one after another, each from its own checkpoint", async () => {
    const home = await openEntityHome({ entities: [item] });
    const from = fileOf(await zipOf({ 'b.jsonl': lines({ id: 9 }, ...rows), 'a.jsonl': lines({ id: 10 }) }), 'all.zip');
    expect(await home.cdc('item', from, { batchSize: 2 })).toMatchObject({ read: 4, errors: 0 });
    expect(await home.entities('item')).toEqual(rows);
    expect(await home.cdc('item', from)).toMatchObject({ read: 0 });
  });

  test.each([
    ['a gzip that is cut off', gzipSync(lines(...rows)).subarray(0, 30), /events.jsonl: .*(damaged|cut)/],
    ['a PDF', '%PDF-1.7', 'events.jsonl: the file is a PDF'],
  ])('%s is refused', async (_, content, message) => {
    const home = await openEntityHome({ entities: [item] });
    await expect(home.cdc('item', fileOf(content))).rejects.toThrow(message);
  });

  test('an event of several megabytes is stored whole, and so is a broken one', async () => {
    const home = await openEntityHome({ entities: [item] });
    const row = { id: 1, note: 'é'.repeat(2_500_000) };
    await home.cdc('item', fileOf(lines(row, { ...row, id: 'x' })));
    expect((await home.entities('item'))[0].note === row.note).toBe(true);
    expect((await home.errors('item'))[0].raw_data).toHaveLength(lines({ ...row, id: 'x' }).length - 1);
  });

  test('a run reads only what is new: a file, the end of one that grew, or all of one that was rewritten', async () => {
    const home = await openEntityHome({ entities: [item] });
    const folder = writeFiles({ 'part-10.jsonl': lines({ id: 1, name: 'late' }), 'part-2.jsonl': lines({ id: 1 }) });
    expect(await home.cdc('item', folder)).toMatchObject({ read: 2 });
    expect(await home.entities('item')).toEqual([{ id: 1, name: 'late' }]);
    expect(await home.cdc('item', folder)).toMatchObject({ read: 0, entities: 1 });
    appendFileSync(join(folder, 'part-10.jsonl'), '{"id":');
    expect(await home.cdc('item', folder)).toMatchObject({ read: 1, errors: 1 });
    appendFileSync(join(folder, 'part-10.jsonl'), '2}\n');
    expect(await home.cdc('item', folder)).toMatchObject({ read: 1, entities: 2 });
    writeFileSync(join(folder, 'part-2.jsonl'), lines({ id: 3 }, { id: 4 }));
    expect(await home.cdc('item', folder)).toMatchObject({ read: 2, entities: 4 });
  });
});

test('two workers that race over small batches store each event once, through merges of the parts', async () => {
  const events = [...mock(150), 'broken'];
  const from = fileOf(`${events.join('\n')}\n`);
  const first = await openEntityHome();
  const second = await openEntityHome({}, first.home);
  await Promise.all([first, second].map((home) => home.cdc('member', from, { batchSize: 10 })));
  expect(await second.entities('member')).toEqual((await replay(events, memberEntity)).entities);
  expect(await first.errors('member')).toHaveLength(1);
  const { batch, parts, totals } = await first.state('member');
  expect([batch, parts.length, totals[from].read]).toEqual([16, 4, 151]);
});

test('a new process knows the stored positions and truncates', async () => {
  const { home, cdc } = await openEntityHome({ entities: [item] });
  await cdc('item', fileOf(lines(debezium('c', { id: 1 }, 5), debezium('t', null, 3))));
  const later = await openEntityHome({ entities: [item] }, home);
  const stale = lines(debezium('u', { id: 1, name: 'old' }, 4), debezium('c', { id: 2 }, 2));
  expect(await later.cdc('item', fileOf(stale))).toMatchObject({ stale: 2, entities: 1 });
  expect(await later.cdc('item', fileOf(lines(debezium('t', null, 6))))).toMatchObject({ entities: 0 });
});

test('small batches never rewrite a large part, and the parts stay few', () => {
  let parts: KeyedPart[] = [{ url: 'large', rows: 1_000_000, upTo: 0 }];
  let rewritten = 0;
  for (let upTo = 1; upTo <= 2000; upTo++) {
    parts.push({ url: '', rows: 10, upTo });
    const due = partsToMerge(parts);
    const rows = due.reduce((sum, part) => sum + part.rows, 0);
    if (rows > 0) parts = [...parts.slice(0, -due.length), { url: '', rows, upTo }];
    rewritten += rows;
    expect(parts.length).toBeLessThan(25);
  }
  expect(parts[0].url).toBe('large');
  expect(rewritten).toBeLessThan(10 * 20_000);
});

test('all parts are merged once most of their rows have been superseded', () => {
  const parts = (...sizes: number[]) => sizes.map((rows, upTo) => ({ url: '', rows, upTo }));
  expect(partsToMerge(parts(50_000, 50_000, 50_000), 50_000)).toEqual([]);
  expect(partsToMerge(parts(50_000, 50_000, 50_000, 1), 50_000)).toHaveLength(4);
});

test('a later run deletes merged parts and those that a killed worker left, even with no new events', async () => {
  const from = fileOf(`${mock(24).join('\n')}\n`);
  const first = await openEntityHome();
  await first.cdc('member', from, { batchSize: 2 });
  const { parts, retired, storedKeys } = await first.state('member');
  expect([parts.length, retired.length, storedKeys]).toEqual([1, 12, parts[0].rows]);
  const folder = dirname(join(first.home, parts[0].url));
  writeFileSync(join(folder, 'rows-stray.parquet'), '');

  const partsAfter = async (hours: number) => {
    const later = jest.spyOn(Date, 'now').mockReturnValue(new Date().getTime() + hours * 3_600_000);
    await (await openEntityHome({}, first.home)).cdc('member', from).finally(() => later.mockRestore());
    return readdirSync(folder).length;
  };
  expect([await partsAfter(0), await partsAfter(2), await partsAfter(26)]).toEqual([14, 2, 1]);
  expect((await first.state('member')).retired).toEqual([]);
  expect(await first.entities('member')).toEqual((await replay(mock(24), memberEntity)).entities);
});

test('a changed key is refused until a reset, which a missing source does not get to do', async () => {
  const from = fileOf(lines({ id: 1, name: 'a' }));
  const { home, cdc } = await openEntityHome({ entities: [item] });
  await cdc('item', from);
  const changed = await openEntityHome({ entities: [{ ...item, key: 'name' }] }, home);
  await expect(changed.cdc('item', from)).rejects.toThrow('--reset');
  await expect(changed.cdc('item', tempFolder(), { reset: true })).rejects.toThrow('There are no files');
  expect((await changed.state('item')).entities).toBe(1);
  expect(await changed.cdc('item', from, { reset: true })).toMatchObject({ read: 1, entities: 1 });
  expect(await changed.entities('item')).toEqual([{ id: 1, name: 'a' }]);
});

test('SQL reads the entities and the errors as typed columns', async () => {
  const home = await openEntityHome();
  const row = { person_id: 'P1', first_name: 'A', last_name: "O'B", birth_date: 3787 };
  await home.cdc('member', fileOf(lines(row, { person_id: 'P2' })));
  expect(await home.sql('SELECT last_name, year(date_of_birth) AS y, address_zip FROM member_dimension')).toEqual([
    { last_name: "O'B", y: 1980, address_zip: null },
  ]);
  expect(await home.sql('SELECT entity_id, error_message FROM member_errors')).toEqual([
    { entity_id: 'P2', error_message: 'first_name is required.' },
  ]);
  expect(await home.sql('SELECT * FROM provider_dimension')).toEqual([]);
});

test('members feed the member index, and an imported link stands', async () => {
  const home = await openEntityHome();
  const links = fileOf('partner,partner_member_id,patient_id\napplecare,P1,imported\n', 'links.csv');
  await home.work((context) => importMembers(links, context));
  const rows = ['P1', 'P2'].map((person_id) => ({ person_id, first_name: 'A', last_name: 'B', birth_date: 1 }));
  await home.cdc('member', fileOf(lines(...rows)), { to: ['member-index:applecare'] });
  const entries = await home.work(async ({ warehouse }) => {
    const { imports } = (await memberIndexOf(warehouse).latest())!.value;
    const index = await warehouse.union(MEMBER_INDEX, imports, MEMBER_INDEX_COLUMNS);
    return warehouse.rows(
      memberIndexEntries.orderBy((row) => [row.partner_member_id]),
      { [MEMBER_INDEX]: index },
    );
  });
  expect(entries).toMatchObject([
    { partner_member_id: 'P1', patient_id: 'imported' },
    { partner: 'applecare', partner_member_id: 'P2', patient_id: 'P2' },
  ]);
});

test.each([
  [{ to: ['mongodb://user:hunter2@127.0.0.1/db'] }, 'MONGODB_PASSWORD'],
  [{ schemaRegistry: 'http://user:hunter2@127.0.0.1' }, 'SCHEMA_REGISTRY_PASSWORD'],
  [{ to: ['out.json'] }, 'Entities go to'],
  [{ to: ['kafka://127.0.0.1:1/in'] }, 'both read and written'],
])('a request is refused before it reaches a history: %j', (more, message) => {
  const parse = () => parseRequest({ entity: 'member', from: 'kafka://127.0.0.1:1/in', ...more });
  expect(parse).toThrow(message);
  expect(parse).not.toThrow('hunter2');
});
