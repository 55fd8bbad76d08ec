import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { ROOT } from '../support/folders';
import { installed } from '../support/servers/process';

const file = join(ROOT, 'docker-compose.yml');

test('the Compose file fits the Compose schema', () => {
  const checker = join(installed('compose-schema'), 'venv/bin/check-jsonschema');
  expect(spawnSync(checker, ['--builtin-schema', 'vendor.compose-spec', file], { encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('ok'),
  });
});

test('every service has a pinned image and a health check, and publishes on loopback only', () => {
  const { burnish: command, ...services } = parse(readFileSync(file, 'utf8'), { merge: true }).services;
  expect(command.image).toBe(services.worker.image);
  for (const { image, healthcheck, ports = [] } of Object.values<{
    image: string;
    healthcheck: object;
    ports?: string[];
  }>(services)) {
    expect(image).toMatch(/:(\d+\.\d+|local$)/);
    expect(healthcheck).toHaveProperty('test');
    expect(ports.filter((port) => !port.startsWith('127.0.0.1:'))).toEqual([]);
  }
});
