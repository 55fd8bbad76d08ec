// Made-up change events for the built-in entities. The same options give the same events.
import { Random } from '../random';

export type MockEnvelope = 'debezium' | 'qlik' | 'string';

export interface MockOptions {
  readonly entity: 'member' | 'provider';
  readonly envelope: MockEnvelope;
  readonly events: number;
  /** How many different ids the events are about. */
  readonly keys: number;
  readonly seed: number;
}

type Operation = 'INSERT' | 'UPDATE' | 'DELETE';

interface Change {
  readonly entity: MockOptions['entity'];
  readonly number: number;
  readonly id: string;
  readonly operation: Operation;
  readonly random: Random;
}

const FIRST_NAMES = ['Ana', 'Ben', 'Chloe', 'Dev', 'Elena', 'Femi', 'José', 'Kim'] as const;
const LAST_NAMES = ['Adams', 'Chen', 'Diaz', 'Haddad', 'Núñez', "O'Brien", 'Patel'] as const;
const SPECIALTIES = ['Family Medicine', 'Cardiology', 'Dermatology', 'Pediatrics'] as const;
const TOWNS = [
  ['Boston', 'MA', '02134'],
  ['Hartford', 'CT', '06103'],
  ['Albany', 'NY', '12207'],
] as const;
const START = Date.UTC(2025, 0, 1);
const DELETE_RATE = 0.05;
const KEY_COLUMNS = { member: 'person_id', provider: 'provider_id' };

function rowOf({ entity, id, random }: Change, envelope: MockEnvelope): object {
  const [first_name, last_name] = [random.oneOf(FIRST_NAMES), random.oneOf(LAST_NAMES)];
  const [street, [city, state, zip]] = [`${random.between(1, 999)} Orchard Rd`, random.oneOf(TOWNS)];
  const phone = `555-01${random.between(10, 99)}`;
  if (entity === 'member') {
    const days = random.between(-9000, 19_000);
    const born = new Date(days * 86_400_000).toISOString().slice(0, 10);
    const email = `${id.toLowerCase()}@example.com`;
    const address = { street, city, state, postal_code: zip };
    if (envelope === 'string')
      return { member_id: id, first_name, last_name, date_of_birth: born, address, phone, email };
    const birth_date = envelope === 'debezium' ? days : born;
    const place = { street_address: street, city, state, postal_code: zip };
    return { person_id: id, first_name, last_name, birth_date, ...place, phone_number: phone, email_address: email };
  }
  const [specialty, npi, facility] = [random.oneOf(SPECIALTIES), `1${id.slice(-8)}0`, `${city} Clinic`];
  if (envelope === 'string') {
    const practice = { practiceName: facility, address: { street, city, state, zipCode: zip }, contactInfo: { phone } };
    return { providerId: id, firstName: first_name, lastName: last_name, specialty, npi, ...practice };
  }
  const place = { facility_street: street, facility_city: city, facility_state: state, facility_zip: zip };
  const practice = { facility_name: facility, ...place, contact_phone: phone };
  return { provider_id: id, first_name, last_name, specialty_name: specialty, npi_number: npi, ...practice };
}

function debezium({ entity, number, id, operation }: Change, row: object): object {
  const [lsn, ts_ms] = [24_000_000 + number * 8, START + number];
  const database = { version: '2.7.0.Final', connector: 'postgresql', name: 'mdm', db: 'mdm', schema: 'public' };
  const table = entity === 'member' ? 'person' : 'provider';
  return {
    before: operation === 'DELETE' ? { [KEY_COLUMNS[entity]]: id } : null,
    after: operation === 'DELETE' ? null : row,
    source: { ...database, table, ts_ms, snapshot: 'false', sequence: `["${lsn - 4}","${lsn}"]`, txId: number, lsn },
    op: { INSERT: 'c', UPDATE: 'u', DELETE: 'd' }[operation],
    ts_ms: ts_ms + 100,
    transaction: null,
  };
}

function qlik({ number, operation }: Change, row: object): object {
  const timestamp = new Date(START + number).toISOString().slice(0, -1);
  const changeSequence = timestamp.replace(/\D/g, '').slice(0, 16) + String(number).padStart(19, '0');
  const columnMask = (2 ** Object.keys(row).length - 1).toString(16).toUpperCase().padStart(4, '0');
  return { data: row, beforeData: null, headers: { operation, changeSequence, timestamp, columnMask } };
}

function stringRow({ entity, number, id, operation, random }: Change, row: object): object {
  const time = new Date(START + number).toISOString();
  const networkChange = (): object => ({
    action: random.oneOf(['ADD', 'UPDATE', 'REMOVE']),
    recordKeys: { providerNetworkId: `NET${random.between(100, 120)}` },
    srcPublishRef: `ref-${number}`,
  });
  const isMember = entity === 'member';
  return {
    headers: {
      op: operation,
      ts_ms: isMember ? START + number : time.slice(0, -1).replace('T', ' '),
      transaction_id: `tx-${number}`,
    },
    [isMember ? 'data' : 'afterData']: JSON.stringify(row),
    beforeData: null,
    systemOfRecord: {
      sourceSystem: 'MDM',
      sourceEntity: isMember ? 'Person' : 'Provider',
      sourcePublishedDate: time,
      sourceCorrelationReference: `ref-${number}`,
      entityKey: id,
    },
    changeSet: isMember ? undefined : [{ name: 'networks', changes: [networkChange(), networkChange()] }],
  };
}

const WRAPPERS = { debezium, qlik, string: stringRow };

export function* mockEvents(options: MockOptions): Generator<{ key: string; value: string; isDelete: boolean }> {
  const { entity, envelope, events, keys, seed } = options;
  const random = new Random(seed);
  const exists = new Uint8Array(keys);
  for (let number = 1; number <= events; number++) {
    const index = random.between(0, keys - 1);
    const operation = !exists[index] ? 'INSERT' : random.chance(DELETE_RATE) ? 'DELETE' : 'UPDATE';
    exists[index] = Number(operation !== 'DELETE');
    const id = `${entity === 'member' ? 'P' : 'DR'}${String(index + 1).padStart(8, '0')}`;
    const change: Change = { entity, number, id, operation, random };
    yield {
      key: envelope === 'debezium' ? JSON.stringify({ [KEY_COLUMNS[entity]]: id }) : id,
      value: JSON.stringify(WRAPPERS[envelope](change, rowOf(change, envelope))),
      isDelete: operation === 'DELETE',
    };
  }
}
