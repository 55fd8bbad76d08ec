import { memberEntity, providerEntity } from '../../../domain/entities/built-in';
import { defineEntity } from '../../../domain/entities/entity';
import { framed } from '../../../domain/entities/envelopes/framing';
import { type Field, field } from '../../../domain/entities/field';
import { mockEvents } from '../../../domain/entities/mock-events';
import { debezium, entitiesAfter, Keyed, qlik, replay, UNAVAILABLE } from '../../support/entities/events';

const a = { id: 1, name: 'a' };
const holding = (value: Field) => defineEntity({ name: 'one', key: 'id', fields: { id: field.integer(), value } });

describe('values', () => {
  test.each([
    [field.integer(), '9007199254740993', '9007199254740993'],
    [field.integer(), '"2"', 2],
    [field.text(), '12345678901234567890', '12345678901234567890'],
    [field.decimal(), '1234567890.123456789012', '1234567890.123456789012'],
    [field.decimal(), '1e-7', '0.0000001'],
    [field.decimal({ base64Scale: 4 }), '"CSo="', '0.2346'],
    [field.decimal(), '{"scale":2,"value":"/w=="}', '-0.01'],
    [field.money(), '12.5', '12.50'],
    [field.boolean(), '"N"', false],
    [field.date(), '"2017-09-15Z"', '2017-09-15'],
    [field.timestamp({ unit: 'ns' }), '1529507596945104123', '2018-06-20T15:13:16.945104123Z'],
    [field.timestamp({ unit: 'us' }), '-1', '1969-12-31T23:59:59.999999Z'],
    [field.timestamp(), '9223372036825200000', 'infinity'],
    [field.timestamp(), '"2023-09-11 03:23:25-05"', '2023-09-11T08:23:25.000Z'],
    [field.text(), '{"$oid":"5d50"}', '5d50'],
    [field.list(field.integer()), '"[1,null,2]"', [1, null, 2]],
    [field.text({ from: 'value.zip' }), '"{\\"zip\\":\\"02134\\"}"', '02134'],
  ])('%j reads %s', async (type, sent, value) => {
    expect(await entitiesAfter([`{"id":1,"value":${sent}}`], holding(type))).toEqual([{ id: 1, value }]);
  });

  test.each([
    [field.money(), '1.005'],
    [field.money(), '"CSo="'],
    [field.integer(), '1.5'],
    [field.date(), '"2023-02-29"'],
    [field.date(), '327196800000'],
    [field.timestamp(), '1529507596945104'],
    [field.text(), '"\\ud800"'],
    [field.text(), '{"a":1}'],
  ])('%j refuses %s', async (type, sent) => {
    expect(await replay([`{"id":1,"value":${sent}}`], holding(type))).toMatchObject({
      entities: [],
      errors: [{ error_type: 'invalid', entity_id: '1' }],
    });
  });

  test.each([
    [
      { name: 'org.apache.kafka.connect.data.Decimal', parameters: { scale: '4' } },
      'CSo=',
      field.decimal({ base64Scale: 1 }),
      '0.2346',
    ],
    [{ name: 'io.debezium.time.MicroTimestamp' }, 1529507596945104, field.timestamp(), '2018-06-20T15:13:16.945104Z'],
    [{ name: 'io.debezium.time.Timestamp' }, 327196800000, field.date(), '1980-05-15'],
    [{ name: 'io.debezium.time.Date' }, 3787, field.text(), '1980-05-15'],
    [{ name: 'io.debezium.time.Time' }, 3_600_001, field.text(), '01:00:00.001'],
  ])('the schema %j decodes %s', async (column, sent, type, value) => {
    const schema = { fields: [{ field: 'after', fields: [{ field: 'value', ...column }] }] };
    const payload = debezium('c', { id: 1, value: sent }, 1);
    expect(await entitiesAfter([{ schema, payload }], holding(type))).toEqual([{ id: 1, value }]);
  });
});

describe('Debezium', () => {
  test('flattened rows are deleted by a mark or by a tombstone', async () => {
    const rows = [1, 2, 3].map((id) => ({ id, __op: 'c', __lsn: id, __deleted: 'false' }));
    const deletes = [{ id: 1, __deleted: 'true', __lsn: 4 }, new Keyed({ schema: {}, payload: { id: 2 } }, null)];
    expect(await entitiesAfter([...rows, ...deletes, ...rows])).toEqual([{ id: 3 }]);
  });

  test('heartbeats, markers, messages and changes of schema are skipped', async () => {
    const notices = [{ ts_ms: 1 }, { status: 'BEGIN', id: '5', event_count: null }, { source: {}, ddl: 'x' }];
    expect((await replay([...notices, debezium('m', null, 1)])).counts).toMatchObject({ skipped: 4, errors: 0 });
  });

  test("a file may hold each event's key, as Kafka's tools print it", async () => {
    const rows = [1, 2, 3, 4].map((id) => debezium('c', { id }, id));
    const gone = JSON.stringify(debezium('d', null, 9));
    const deletes = [`{"id":1}\t${gone}`, { topic: 't', key: '{"id":2}', payload: gone }, { key: 3, value: null }];
    expect(await entitiesAfter([...rows, ...deletes])).toEqual([{ id: 4 }]);
  });

  test('both forms of schema-registry framing are read', async () => {
    const byGuid = Buffer.concat([Buffer.from([1]), Buffer.alloc(16, 0xff), Buffer.from('{"id":2}')]);
    const events = [framed(JSON.stringify(a), 0xfffe), byGuid, { id: 3 }, new Keyed(framed('{"id":3}', 4), null)];
    expect(await entitiesAfter(events)).toEqual([a, { id: 2 }]);
  });
});

describe('Qlik Replicate', () => {
  const stored = qlik('REFRESH', { ID: '1', NAME: 'a', NOTE: 'n' }, 0);

  test('a null is a null only where its bit is set', async () => {
    const update = qlik('UPDATE', { ID: '1', NAME: null, NOTE: null }, 1, { columnMask: '000003' });
    expect(await entitiesAfter([stored, { magic: 'atMSG', type: 'DT', headers: null, message: update }])).toEqual([
      { id: 1, note: 'n' },
    ]);
  });

  test('a metadata message gives the ordinals', async () => {
    const tableColumns = { ID: { ordinal: 1 }, NAME: { ordinal: 3 }, NOTE: { ordinal: 2 } };
    const update = qlik('UPDATE', { ID: '1', NOTE: null }, 1, { columnMask: '03' });
    expect(
      await entitiesAfter([{ lineage: { table: 'T' }, tableStructure: { tableColumns } }, stored, update]),
    ).toEqual([a]);
  });

  test('a delete takes its key from either image', async () => {
    expect(await entitiesAfter([stored, qlik('DELETE', { ID: 1 }, 1)])).toEqual([]);
    expect(await entitiesAfter([stored, qlik('DELETE', null, 1, {}, { ID: 1 })])).toEqual([]);
  });
});

describe('the row as a string', () => {
  const address = { street: '1 Main St', city: 'Salem', state: 'MA' };
  const row = { providerId: 'D1', firstName: 'A', lastName: 'B', specialty: 'S', npi: '1', practiceName: 'C' };
  const change = (action: string, providerNetworkId: string) => ({ action, recordKeys: { providerNetworkId } });
  const event = (op: string, second: number, changeSet: unknown, more = {}) => ({
    headers: { op, ts_ms: `2025-01-01 00:00:0${second}.000` },
    afterData: JSON.stringify({ ...row, address: { ...address, zipCode: '01970' }, ...more }),
    systemOfRecord: { entityKey: 'D1' },
    changeSet,
  });

  test('every change of every set is a network change, and an event without a set keeps them', async () => {
    const sets = [{ changes: [change('ADD', 'N1'), change('ADD', 'N2')] }, { changes: [change('REMOVE', 'N3')] }];
    const events = [event('UPDATE', 2, null, { lastName: 'Z' }), event('INSERT', 1, sets)];
    expect(await entitiesAfter(events, providerEntity)).toEqual([
      {
        provider_id: 'D1',
        first_name: 'A',
        last_name: 'Z',
        specialty: 'S',
        primary_location: { facility_name: 'C', address: { ...address, zip: '01970' } },
        npi_number: '1',
        network_changes: [
          { action: 'ADD', network_id: 'N1' },
          { action: 'ADD', network_id: 'N2' },
          { action: 'REMOVE', network_id: 'N3' },
        ],
      },
    ]);
  });

  test('a delete with no row goes by entityKey', async () => {
    const events = [event('INSERT', 1, null), { ...event('DELETE', 2, null), afterData: null }];
    expect(await entitiesAfter(events, providerEntity)).toEqual([]);
  });
});

test.each([memberEntity, providerEntity])('every envelope of the generator gives the same $name', async (entity) => {
  const made = (envelope: 'debezium' | 'qlik' | 'string', events: number) =>
    entitiesAfter(
      Array.from(
        mockEvents({ entity: entity.name as 'member', envelope, events, keys: 9, seed: 1 }),
        ({ value }) => value,
      ),
      entity,
    );
  expect(await made('qlik', 60)).toEqual(await made('debezium', 60));
  expect(await made('string', 1)).toMatchObject(await made('debezium', 1));
});

test('a bad event goes to the error sink, with no value in its message, and the next is applied', async () => {
  const row = { person_id: 'P1', first_name: 'Secret', last_name: 'B', birth_date: 1 };
  const bad = [
    '{"first_name":"Secret',
    Buffer.from([0, 0, 0, 0, 1, 0xff]),
    '"Secret"',
    debezium('Secret', row, 1),
    debezium('d', null, 1),
    debezium('c', { ...row, email_address: 'Secret' }, 1),
    debezium('c', { ...row, city: 'Secret' }, 1),
    debezium('u', { ...row, person_id: 'P2', last_name: UNAVAILABLE }, 1),
  ];
  const { entities, errors, counts } = await replay([...bad, debezium('c', row, 1)], memberEntity);
  expect(entities).toMatchObject([{ member_id: 'P1' }]);
  expect(counts).toEqual({ read: 9, applied: 1, stale: 0, skipped: 0, errors: 8 });
  expect(errors.map((error) => `${error.error_type} ${error.entity_id}`)).toEqual([
    'unparseable null',
    'unparseable null',
    'unknown_envelope null',
    'unknown_envelope null',
    'missing_key null',
    'invalid P1',
    'invalid P1',
    'incomplete P2',
  ]);
  expect(errors[0]).toMatchObject({ raw_data: bad[0], raw_encoding: 'utf-8' });
  expect(errors[1]).toMatchObject({ raw_data: 'AAAAAAH/', raw_encoding: 'base64' });
  expect(errors[6].error_message).toBe('address.street is required.');
  expect(errors.map((error) => error.error_message).join()).not.toMatch(/Secret|P\d/);
});
