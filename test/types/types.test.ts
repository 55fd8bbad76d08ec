import { spawnSync } from 'node:child_process';

test('the mistakes that are marked in this folder do not compile, and all else does', () => {
  const tsc = spawnSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', __dirname], { encoding: 'utf8' });
  expect(tsc.stdout).toBe('');
  expect(tsc.status).toBe(0);
}, 300_000);
