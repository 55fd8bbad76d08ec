// Temporal Cloud cannot be reached from a test. In its place, a proxy asks for what it asks for, in front of a real server.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createSecureServer } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { smallDelivery } from '../support/applecare';
import { burnish, burnishJson, eventually } from '../support/command';
import { tempFolder, writeFiles } from '../support/folders';
import { freePort } from '../support/servers/process';
import { startTemporal } from '../support/temporal';

const folder = tempFolder();
const file = (name: string) => join(folder, name);

function makeCertificate(name: string, ...extra: string[]) {
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', file(`${name}.key`)];
  execFileSync(
    'openssl',
    ['req', '-x509', ...key, '-subj', `/CN=${name}`, '-days', '2', '-out', file(`${name}.pem`), ...extra],
    { stdio: 'ignore' },
  );
}

async function startGate(address: string) {
  makeCertificate('ca');
  const signed = ['-CA', file('ca.pem'), '-CAkey', file('ca.key'), '-addext', 'basicConstraints=CA:FALSE'];
  makeCertificate('server', ...signed, '-addext', 'subjectAltName=DNS:temporal.test');
  makeCertificate('client', ...signed);
  const upstream = connect(`http://${address}`).on('error', () => {});
  const [ca, cert, key] = ['ca.pem', 'server.pem', 'server.key'].map((name) => readFileSync(file(name)));
  const gate = createSecureServer({ ca, cert, key, requestCert: true, rejectUnauthorized: true });
  gate.on('stream', (stream, headers) => {
    stream.on('error', () => {});
    const refuse = (status: number) =>
      stream.respond({ 'content-type': 'application/grpc', 'grpc-status': status }, { endStream: true });
    if (headers.authorization !== 'Bearer the-key' || headers['temporal-namespace'] !== 'acme.a1b2c') return refuse(16);
    if (upstream.destroyed) return refuse(14);
    const call = upstream.request({ ...headers, ':scheme': 'http' }).on('error', () => stream.close());
    let trailers = {};
    call.on('trailers', (sent) => (trailers = sent));
    call.on('response', (response) => {
      if (stream.destroyed) return;
      const isWhole = 'grpc-status' in response;
      stream.respond(response, { endStream: isWhole, waitForTrailers: !isWhole });
      if (!isWhole) call.pipe(stream.on('wantTrailers', () => stream.sendTrailers(trailers)));
    });
    stream.on('close', () => call.close()).pipe(call);
  });
  await once(gate.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${(gate.address() as AddressInfo).port}`,
    cutOff: () => upstream.destroy(),
    close: () => gate.close(),
  };
}

test('a worker and a command use an API key, mTLS and a namespace, and the worker reports its health and metrics', async () => {
  const temporal = await startTemporal();
  await temporal.client.workflowService.registerNamespace({
    namespace: 'acme.a1b2c',
    workflowExecutionRetentionPeriod: { seconds: 86_400 },
  });
  const gate = await startGate(temporal.address);
  const home = tempFolder();
  const env = {
    TEMPORAL_ADDRESS: gate.address,
    TEMPORAL_NAMESPACE: 'acme.a1b2c',
    TEMPORAL_API_KEY: 'the-key',
    TEMPORAL_TLS_CLIENT_CERT_PATH: file('client.pem'),
    TEMPORAL_TLS_CLIENT_KEY_PATH: file('client.key'),
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: file('ca.pem'),
    TEMPORAL_TLS_SERVER_NAME: 'temporal.test',
  };
  try {
    const [health, metrics] = [await freePort(), await freePort()];
    const worker = await temporal.startWorker({ home, env }, [
      '--health-port',
      `${health}`,
      '--metrics-port',
      `${metrics}`,
      '--concurrency',
      '2',
    ]);
    const from = writeFiles(smallDelivery('20240131', [{ CLAIM_ID: 'C1', PAID: '1.00' }]));
    expect(await burnishJson(['start-load', 'applecare', '--from', from], { home, env })).toMatchObject({
      account: { loaded: 2 },
    });
    expect(
      await burnish(['start-polish', 'applecare'], { home, env: { ...env, TEMPORAL_API_KEY: 'another' } }),
    ).toMatchObject({ code: 1, stderr: expect.stringContaining('cannot be used') });

    const scraped = await (await fetch(`http://127.0.0.1:${metrics}/metrics`)).text();
    expect(scraped).toMatch(/temporal_workflow_completed\{.*loadToSilver.*\} 1/);
    expect(scraped).toMatch(/temporal_worker_task_slots_available\{.*"ActivityWorker".*\} 2/);
    expect((await fetch(`http://127.0.0.1:${health}/healthz`)).status).toBe(200);
    const sockets = execFileSync('ss', ['-Hltnp'], { encoding: 'utf8' })
      .split('\n')
      .filter((line) => line.includes(`pid=${worker.child.pid},`));
    expect(sockets.map((line) => line.split(/\s+/)[3]).sort()).toEqual(
      [`127.0.0.1:${health}`, `127.0.0.1:${metrics}`].sort(),
    );

    gate.cutOff();
    await eventually(async () => (await fetch(`http://127.0.0.1:${health}/healthz`)).status === 503);
    await worker.stop('SIGKILL');
  } finally {
    gate.close();
    await temporal.stop();
  }
}, 240_000);
