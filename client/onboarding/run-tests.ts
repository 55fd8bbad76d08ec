// Node 20 cannot run TypeScript, and "burnish" may be installed globally. This runs node:test files in spite of both.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { builtFile } from '../../adapters/build-info';
import { InputError } from '../../domain/errors';
import { type Invocation, ReportedFailure } from '../command';
import { counted } from '../text';

function partnerTests(): string[] {
  const names = existsSync('partners') ? readdirSync('partners', { recursive: true, encoding: 'utf8' }) : [];
  return names
    .filter((name) => /\.test\.[cm]?[jt]s$/.test(name) && !name.includes('node_modules'))
    .sort()
    .map((name) => join('partners', name));
}

async function passes(file: string, { signal, flags }: Invocation): Promise<boolean> {
  const jiti = join(dirname(require.resolve('jiti/package.json')), 'lib/jiti-cli.mjs');
  const child = spawn(process.execPath, ['--test-reporter=spec', jiti, resolve(file)], {
    env: {
      ...process.env,
      JITI_ALIAS: JSON.stringify({ burnish: builtFile('client/index.js') }),
      JITI_NATIVE_MODULES: JSON.stringify(['burnish']),
    },
    stdio: ['ignore', flags.json ? 2 : 1, 2],
    signal,
  });
  await once(child, 'close');
  return child.exitCode === 0;
}

export async function runTests(invocation: Invocation, given: readonly string[]): Promise<void> {
  const files = given.length > 0 ? given : partnerTests();
  if (files.length === 0) throw new InputError('There is no *.test.ts under partners/. burnish init writes one.');
  const missing = files.find((file) => !existsSync(file));
  if (missing) throw new InputError(`There is no file ${missing}.`);
  const results: Record<'passed' | 'failed', string[]> = { passed: [], failed: [] };
  for (const file of files) results[(await passes(file, invocation)) ? 'passed' : 'failed'].push(file);
  const { passed, failed } = results;
  invocation.print(
    results,
    failed.length > 0 ? `Failed: ${failed.join(', ')}` : `${counted(passed.length, 'test file')} passed.`,
  );
  if (failed.length > 0) throw new ReportedFailure();
}
