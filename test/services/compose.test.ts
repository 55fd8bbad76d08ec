import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { ROOT } from '../support/folders';
import { installed } from '../support/servers/process';

const file = join(ROOT, 'docker-compose.yml');

test('Docker Compose accepts the file with all its profiles, and refuses it with a key misspelt', () => {
  const check = (text: string) =>
    spawnSync(
      join(installed('compose'), 'env/bin/docker-compose'),
      ['--project-directory', ROOT, '--file', '-', '--profile', '*', 'config', '--quiet'],
      { input: text, encoding: 'utf8', env: { ...process.env, POSTGRES_PASSWORD: 'any' } },
    );
  const text = readFileSync(file, 'utf8');
  expect(check(text)).toMatchObject({ status: 0, stderr: '' });
  expect(check(text.replace('healthcheck:', 'healthchek:')).stderr).toContain('healthchek');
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
