import { clientProperties } from '../../../adapters/kafka/client';
import { managementApiSettings, oidcSettings, streamSettings } from '../../../domain/batches/settings';
import { kafkaConnection } from '../../../domain/kafka-settings';

test("a flag outranks a stream's settings, which outrank those of all streams", () => {
  const settings = { validator: 'all', deadline: '2h', streams: { t: { validator: 'own', idHeader: 'id' } } } as const;
  expect(streamSettings(settings, 't', { idHeader: 'flag' })).toEqual({
    validator: 'own',
    idHeader: 'flag',
    timing: { completionDelayMs: 300_000, deadlineMs: 7_200_000 },
  });
  expect(() => streamSettings(settings, 't', { deadline: '30' })).toThrow('not a length of time');
});

test('running without authentication takes the flag', () => {
  expect(() => oidcSettings({}, {}, { auth: true })).toThrow('--no-auth');
  expect(oidcSettings({}, {}, { auth: false })).toBeUndefined();
});

test("half of a Management API's credentials is refused", () => {
  expect(() => managementApiSettings({}, { BURNISH_API_CLIENT_ID: 'a' }, 'http://127.0.0.1/hri')).toThrow('together');
});

test("Kafka's settings come from the configuration, under the environment", () => {
  const configured = { brokers: ['a:1'], tls: true, sasl: { username: 'u', password: 'old' } };
  const env = { KAFKA_SASL_PASSWORD: 'new', KAFKA_SASL_MECHANISM: 'SCRAM-SHA-512' };
  expect(clientProperties(kafkaConnection(configured, env, 'b:1, c:2')!)).toMatchObject({
    'bootstrap.servers': 'b:1,c:2',
    'security.protocol': 'sasl_ssl',
    'sasl.mechanisms': 'SCRAM-SHA-512',
    'sasl.password': 'new',
  });
  expect(kafkaConnection(undefined, {})).toBeUndefined();
  expect(() => kafkaConnection(undefined, { KAFKA_SASL_USERNAME: 'u' }, 'a:1')).toThrow('sasl.password');
});
