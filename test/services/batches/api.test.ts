import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { connectClient, targetAt } from '../../../workers/temporal/connection';
import { runningDevServer } from '../../../workers/temporal/home-server';
import { burnish, burnishJson, eventually } from '../../support/command';
import { tempFolder, writeFiles } from '../../support/folders';
import { textOf } from '../../support/history';
import { startKafka } from '../../support/servers/kafka';
import { freePort } from '../../support/servers/process';
import { startTemporal } from '../../support/temporal';
import { AUDIENCE, startIssuer } from './issuer';
import { type Api, type Broker, follow, openStream, PATIENCE_MS, startApi, startService, STREAM_CONFIG } from './site';

jest.setTimeout(2 * PATIENCE_MS);

const BATCHES = '/tenants/clinic/batches';
const NEW_BATCH = { name: 'june', topic: 'ingest.clinic.acme.in', dataType: 'claims' };
const COUNTS = { actualRecordCount: 3, invalidRecordCount: 1 };

const home = tempFolder();
const keys = tempFolder();
const ENCRYPTED = { BURNISH_ENCRYPTION_KEYS: `one:${randomBytes(32).toString('base64')}` };
let broker: Broker;
let securePort: number;
let issuer: Awaited<ReturnType<typeof startIssuer>>;
let api: Api;
let tokens: Record<'admin' | 'acme' | 'rival' | 'consumer' | 'internal' | 'all', string>;

const create = async (more = {}, token = tokens.acme) =>
  (await api.call('POST', BATCHES, { ...NEW_BATCH, ...more }, token)).body.id;
const act = (id: string, action: string, body: unknown, token: string) =>
  api.call('PUT', `${BATCHES}/${id}/action/${action}`, body, token);
const get = (path: string, token = tokens.consumer) => api.call('GET', BATCHES + path, undefined, token);
const admin = (method: string, path: string, body?: unknown) => api.call(method, path, body, tokens.admin);

/** The options of a command in the home of `serve` that goes through the broker's TLS listener. */
const secured = (mechanism: string, password = 'secret') => ({
  home,
  env: {
    ...ENCRYPTED,
    KAFKA_BROKERS: `127.0.0.1:${securePort}`,
    KAFKA_TLS_CA_FILE: join(keys, 'cert.pem'),
    KAFKA_TLS_CERT_FILE: join(keys, 'cert.pem'),
    KAFKA_TLS_KEY_FILE: join(keys, 'key.pem'),
    KAFKA_SASL_MECHANISM: mechanism,
    KAFKA_SASL_USERNAME: 'burnish',
    KAFKA_SASL_PASSWORD: password,
  },
});

beforeAll(async () => {
  const subject = ['-subj', '/CN=broker', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const openssl = (...words: string[]) => execFileSync('openssl', words, { cwd: keys, stdio: 'ignore' });
  openssl('req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', 'key.pem', '-out', 'cert.pem', ...subject);
  openssl('pkcs12', '-export', '-inkey', 'key.pem', '-in', 'cert.pem', '-out', 'broker.p12', '-passout', 'pass:secret');
  securePort = await freePort();
  issuer = await startIssuer();
  broker = await startKafka({
    listeners: [`SASL_SSL://127.0.0.1:${securePort}`],
    scramUsers: [256, 512].map((bits) => `SCRAM-SHA-${bits}=[name=burnish,password=secret]`),
    properties: [
      'sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
      ...[256, 512].map(
        (bits) =>
          `listener.name.sasl_ssl.scram-sha-${bits}.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;`,
      ),
      'listener.name.sasl_ssl.ssl.client.auth=required',
      `ssl.truststore.location=${join(keys, 'cert.pem')}`,
      'ssl.truststore.type=PEM',
      'listener.name.sasl_ssl.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_burnish="secret";',
      `ssl.keystore.location=${join(keys, 'broker.p12')}`,
      'ssl.keystore.type=PKCS12',
      'ssl.keystore.password=secret',
    ],
  });
  // With no TEMPORAL_ADDRESS, this starts the home's server and shares it.
  api = await startApi(['--oidc-issuer', issuer.url, '--oidc-audience', AUDIENCE], {
    home,
    env: { ...broker.env, ...ENCRYPTED },
  });
  tokens = {
    admin: await issuer.token('hri_admin'),
    acme: await issuer.token('tenant_clinic hri_data_integrator'),
    rival: await issuer.token('tenant_clinic hri_data_integrator', { sub: 'rival' }),
    consumer: await issuer.token('tenant_clinic hri_consumer', { sub: 'analyst' }),
    internal: await issuer.token('tenant_clinic hri_internal'),
    all: await issuer.token('hri_admin tenant_clinic hri_data_integrator hri_consumer'),
  };
});
afterAll(async () => {
  await api?.stop();
  issuer?.stop();
  await broker?.stop();
});

test('tenants are made, listed, described and deleted', async () => {
  expect(await (await fetch(api.url.replace('/hri', '/alive'))).text()).toBe('yes');
  expect((await api.call('GET', '/healthcheck')).status).toBe(200);
  expect((await admin('GET', '/tenants')).body).toEqual({ results: null });
  expect(await admin('POST', '/tenants/clinic/')).toMatchObject({ status: 201, body: { tenantId: 'clinic' } });
  expect((await admin('POST', '/tenants/clinic')).status).toBe(400);
  expect((await admin('POST', '/tenants/Clinic')).status).toBe(400);
  expect((await admin('POST', '/tenants/..%2Fx')).status).toBe(400);
  await admin('POST', '/tenants/other');
  expect((await admin('GET', '/tenants')).body).toEqual({ results: [{ id: 'clinic' }, { id: 'other' }] });
  expect((await admin('GET', '/tenants/clinic')).body).toMatchObject({ index: 'clinic-batches', 'docs.count': '0' });
  expect((await admin('GET', '/tenants/none')).status).toBe(404);
  expect((await admin('DELETE', '/tenants/none')).status).toBe(404);
});

test('a stream is four topics, and one that cannot be made whole leaves none', async () => {
  const streams = '/tenants/clinic/streams';
  const topicsLike = async (word: string) => (await broker.admin.listTopics()).filter((t) => t.includes(word)).sort();
  expect((await admin('GET', streams)).body).toEqual({ results: [] });
  expect(await admin('POST', `${streams}/acme`, STREAM_CONFIG)).toMatchObject({ status: 201, body: { id: 'acme' } });
  expect(await topicsLike('.acme.')).toEqual(
    ['in', 'invalid', 'notification', 'out'].map((end) => `ingest.clinic.acme.${end}`),
  );
  expect((await admin('POST', `${streams}/acme`, STREAM_CONFIG)).status).toBe(409);
  const tuned = {
    cleanupPolicy: 'compact',
    retentionBytes: 2e7,
    segmentMs: 3e5,
    segmentBytes: 2e7,
    segmentIndexBytes: 2e5,
  };
  expect((await admin('POST', `${streams}/acme.labs`, { ...STREAM_CONFIG, ...tuned })).status).toBe(201);
  expect((await admin('GET', streams)).body).toEqual({ results: [{ id: 'acme' }, { id: 'acme.labs' }] });
  expect((await admin('DELETE', `${streams}/acme.labs`)).status).toBe(200);
  expect((await admin('DELETE', `${streams}/acme.labs`)).status).toBe(404);

  await broker.createTopic('ingest.clinic.half.out');
  expect((await admin('POST', `${streams}/half`, STREAM_CONFIG)).status).toBe(409);
  expect(await topicsLike('.half.')).toEqual(['ingest.clinic.half.out']);
});

test('all that is wrong with a request is said at once, before the token is looked at', async () => {
  const { status, body, headers } = await api.call('POST', '/tenants/clinic/streams/a.b.c', { numPartitions: '1' });
  expect([status, body.errorEventId]).toEqual([400, headers.get('x-request-id')]);
  expect(body.errorDescription.split('\n')).toEqual([
    'invalid request arguments:',
    '- numPartitions (json field in request body) must be an integer',
    '- retentionMs (json field in request body) is a required field',
    expect.stringMatching(/^- streamId \(url path parameter\) may only/),
  ]);
  for (const wrong of [
    '{',
    '[]',
    { ...NEW_BATCH, name: 'a<b' },
    { ...NEW_BATCH, metadata: [] },
    { ...NEW_BATCH, topic: 'ingest.other.acme.in' },
  ])
    expect((await api.call('POST', BATCHES, wrong, tokens.acme)).status).toBe(400);
  for (const query of ['size=x', 'from=9999', 'gteDate=June', 'name=a%3Db'])
    expect((await get(`?${query}`)).status).toBe(400);
  expect((await api.call('POST', BATCHES, { ...NEW_BATCH, topic: 'ingest.clinic.none.in' }, tokens.acme)).status).toBe(
    500,
  );
  expect((await get('')).body).toEqual({ total: 0, results: [] });
});

test('a batch goes through its states, with one notification for each change', async () => {
  const seen = await follow(broker, ['ingest.clinic.acme.notification']);
  try {
    const id = await create({ invalidThreshold: 0, metadata: { a: 1 } });
    const startDate = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
    const started = {
      ...NEW_BATCH,
      id,
      integratorId: 'acme',
      status: 'started',
      startDate,
      invalidThreshold: -1,
      metadata: { a: 1 },
    };
    expect((await get(`/${id}`)).body).toEqual(started);
    expect((await act(id, 'processingComplete', COUNTS, tokens.internal)).status).toBe(409);
    expect((await act(id, 'sendComplete', {}, tokens.acme)).status).toBe(400);
    const racing = [1, 2, 3].map(() => act(id, 'sendComplete', { recordCount: 3, metadata: { b: 2 } }, tokens.acme));
    expect((await Promise.all(racing)).map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    expect((await act(id, 'terminate', undefined, tokens.acme)).body.errorDescription).toBe(
      "terminate failed, batch is in 'sendCompleted' state",
    );
    expect(await act(id, 'processingComplete', COUNTS, tokens.internal)).toMatchObject({
      status: 200,
      body: undefined,
    });
    await eventually(() => seen.messages.length === 3);
    const failure = { ...COUNTS, failureMessage: `it's "bad"` };
    expect((await act(id, 'fail', failure, tokens.internal)).status).toBe(200);
    expect((await act(id, 'fail', failure, tokens.internal)).body.errorDescription).toBe(
      "'fail' failed, batch is in 'failed' state",
    );

    const { body } = await get(`/${id}`);
    const sent = { expectedRecordCount: 3, recordCount: 3, metadata: { b: 2 } };
    expect(body).toEqual({ ...started, ...sent, ...failure, status: 'failed', endDate: startDate });
    await eventually(() => seen.messages.length === 4);
    const notifications = seen.messages.map(({ value }) => JSON.parse(`${value}`));
    expect(notifications.map(({ status }) => status)).toEqual(['started', 'sendCompleted', 'completed', 'failed']);
    expect([notifications[3], `${seen.messages[3].key}`]).toEqual([body, id]);
  } finally {
    await seen.stop();
  }
});

test('tokens that are expired, unsigned, forged, or for another audience, issuer or tenant are refused', async () => {
  const scope = 'tenant_clinic hri_consumer';
  const refused = {
    none: '',
    garbage: 'a.b.c',
    expired: await issuer.token(scope, { exp: Math.floor(Date.now() / 1000) - 5 }),
    endless: await issuer.token(scope, { exp: undefined }),
    unsigned: new UnsecuredJWT(issuer.claimsOf(scope)).encode(),
    forged: await issuer.token(scope, {}, (await generateKeyPair('RS256')).privateKey),
    symmetric: await new SignJWT(issuer.claimsOf(scope)).setProtectedHeader({ alg: 'HS256' }).sign(new Uint8Array(32)),
    audience: await issuer.token(scope, { aud: 'other' }),
    issuer: await issuer.token(scope, { iss: `${issuer.url}/other` }),
    tenant: await issuer.token('tenant_clinic2 tenant_other hri_consumer'),
    roleless: await issuer.token('tenant_clinic'),
    admin: tokens.admin,
    internal: tokens.internal,
  };
  for (const [name, token] of Object.entries(refused))
    expect([name, (await get('', token)).status]).toEqual([name, 401]);
  expect((await get('', await issuer.token(scope))).status).toBe(200);
  for (const path of ['/tenants', '/tenants/clinic', '/tenants/clinic/streams'])
    expect((await api.call('GET', path, undefined, tokens.acme)).status).toBe(401);
});

test("an integrator reaches its own batches, and no role does another's work", async () => {
  const id = await create({ name: 'theirs' }, tokens.rival);
  expect((await get(`/${id}`, tokens.acme)).status).toBe(401);
  expect((await get('?name=theirs', tokens.acme)).body.total).toBe(0);
  expect((await get('?name=theirs', tokens.all)).body.total).toBe(1);
  for (const token of [tokens.acme, tokens.consumer, tokens.internal])
    expect((await act(id, 'terminate', {}, token)).status).toBe(401);
  expect((await act('none', 'terminate', {}, tokens.consumer)).status).toBe(404);
  expect((await act(id, 'fail', { ...COUNTS, failureMessage: 'x' }, tokens.rival)).status).toBe(401);
  for (const token of [tokens.consumer, await issuer.token('tenant_clinic hri_data_integrator', { sub: '' })])
    expect((await api.call('POST', BATCHES, NEW_BATCH, token)).status).toBe(401);
  expect((await act(id, 'terminate', undefined, tokens.rival)).status).toBe(200);
});

test('a list is filtered and paged', async () => {
  const ids = [await create({ name: 'paged' }), await create({ name: 'paged' }), await create({ name: 'paged' })];
  await act(ids[0], 'terminate', {}, tokens.acme);
  const { results } = (await get('?name=paged')).body;
  expect((await get('?name=paged&size=1&from=1')).body).toEqual({ total: 3, results: [results[1]] });
  expect((await get('?name=paged&status=terminated')).body.results).toMatchObject([{ id: ids[0] }]);
  expect(
    (await get(`?name=paged&gteDate=${results[0].startDate}&lteDate=${results[2].startDate.slice(0, 10)}`)).body.total,
  ).toBe(3);
  expect((await get('?lteDate=2020-01-01T00:00:00+01:00')).body.total).toBe(0);
});

describe('other commands', () => {
  test.concurrent(
    '`validate` and `batch send` run beside `serve`, over TLS and SCRAM, with an encrypted history',
    async () => {
      const stream = await openStream(broker, api, 'beside', 1, tokens.all);
      const words = ['validate', '--topic', stream.topics.in, '--validator', 'passthrough', '--completion-delay', '0'];
      const validator = await startService(words, secured('scram-sha-512'));
      const client = await connectClient(targetAt((await runningDevServer(home))!.address));
      try {
        const file = join(writeFiles({ 'two.jsonl': ['a', 'b'] }), 'two.jsonl');
        const send = ['batch', 'send', file, '--topic', stream.topics.in, '--detach'];
        const { id } = await burnishJson(send, secured('scram-sha-256'));
        expect(await stream.reaches(id, 'completed')).toMatchObject({ actualRecordCount: 2 });
        expect(await validator.stop()).toMatchObject({ code: 0, stdout: `${JSON.stringify(validator.ready)}\n` });
        const history = textOf(await client.workflow.getHandle(`batch/clinic/${id}`).fetchHistory());
        expect(history).toContain('aes-256-gcm');
        expect(history).not.toMatch(/completionDelayMs|actualRecordCount|marks|valid and/);
      } finally {
        await Promise.all([validator.stop(), stream.seen.stop(), client.connection.close()]);
      }
    },
  );

  test.concurrent('a wrong password is said to be that', async () => {
    const words = ['validate', '--topic', NEW_BATCH.topic, '--validator', 'passthrough'];
    const { code, stderr } = await burnish(words, secured('scram-sha-256', 'hunter2'));
    expect([code, stderr.trim().split('\n').at(-1)]).toEqual([1, expect.stringMatching(/authentication failed/i)]);
    expect(stderr).not.toContain('hunter2');
  });

  test.concurrent(
    "`validate` and `batch send` work with someone else's API, from another home and another Temporal",
    async () => {
      const stream = await openStream(broker, api, 'foreign', 1, tokens.all);
      const env = {
        ...broker.env,
        BURNISH_API_URL: api.url,
        BURNISH_API_TOKEN_URL: `${issuer.url}/token`,
        BURNISH_API_CLIENT_ID: 'validator',
        BURNISH_API_CLIENT_SECRET: 'secret',
        BURNISH_API_AUDIENCE: AUDIENCE,
      };
      const words = ['validate', '--topic', stream.topics.in, '--validator', 'fhir', '--completion-delay', '0'];
      const validator = await startService(words, { home: tempFolder(), env });
      try {
        await stream.send('unknown', ['{}']);
        const cwd = writeFiles({ 'two.jsonl': ['{"resourceType":"Bundle","type":"batch"}', '{}'] });
        const sent = await burnishJson(['batch', 'send', 'two.jsonl', '--topic', stream.topics.in], {
          home: tempFolder(),
          cwd,
          env,
        });
        expect(sent).toMatchObject({ status: 'completed', actualRecordCount: 2, invalidRecordCount: 1 });
        expect((await eventually(() => stream.invalid('unknown')[0])).failure).toBe('Bad Message - Unknown batchId');
        await validator.stop();

        await stream.send('unknown', ['{}']);
        const refused = await burnish(words, { home: tempFolder(), env: { ...env, BURNISH_API_AUDIENCE: 'other' } });
        expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('was refused with status 401') });
        expect(stream.invalid('unknown')).toHaveLength(1);
      } finally {
        await Promise.all([validator.stop(), stream.seen.stop()]);
      }
    },
  );
});

test('batches outlive their workflows, validation can be off, and deleting a tenant drops its batches', async () => {
  const before = (await get('?size=100')).body;
  const words = ['validate', '--topic', NEW_BATCH.topic, '--validator', 'passthrough'];
  const guest = await startService(words, secured('plain'));
  expect((await api.stop()).code).toBe(0);
  // It was using the Temporal server of `serve`.
  expect(await guest.ended).toMatchObject({ code: 1, stderr: expect.stringContaining('The Temporal server stopped') });
  const forgetful = await startTemporal();
  try {
    api = await startApi(['--no-auth', '--no-validation'], { home, env: { ...broker.env, ...forgetful.env } });
    expect((await get('?size=100')).body).toEqual(before);

    await admin('POST', '/tenants/clinic/streams/raw', STREAM_CONFIG);
    expect((await broker.admin.listTopics()).filter((topic) => topic.includes('.raw.'))).toHaveLength(2);
    const id = await create({ topic: 'ingest.clinic.raw.in' });
    await act(id, 'sendComplete', { expectedRecordCount: 4, recordCount: 9 }, '');
    const { body } = await get(`/${id}`);
    expect(body).toMatchObject({
      status: 'completed',
      integratorId: 'NoAuthUnkIntegrator',
      recordCount: 4,
      endDate: expect.any(String),
    });
    expect(body).not.toHaveProperty('actualRecordCount');

    const open = await create();
    expect((await admin('DELETE', '/tenants/clinic')).status).toBe(200);
    expect((await get('')).status).toBe(404);
    await forgetful.client.workflow.getHandle(`batch/clinic/${open}`).result();
    await admin('POST', '/tenants/clinic');
    expect((await get('')).body.total).toBe(0);
    expect((await admin('GET', '/tenants/clinic/streams')).body.results).toContainEqual({ id: 'raw' });
  } finally {
    await api.stop();
    await forgetful.stop();
  }
});
