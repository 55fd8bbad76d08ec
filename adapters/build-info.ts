import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

// This file runs from dist/ in the package, and from the source under test.
const parent = dirname(__dirname);
const packageRoot: string = existsSync(join(parent, 'package.json')) ? parent : dirname(parent);

export const builtFile = (path: string): string => join(packageRoot, 'dist', path);

export function productVersion(): string {
  const manifest: unknown = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
  return typeof manifest === 'object' && manifest && 'version' in manifest ? String(manifest.version) : 'unknown';
}

let id: string | undefined;

/** A hash of the source that was built. Finished work is reused only while it stays the same. */
export function buildId(): string {
  return (id ??= readFileSync(builtFile('build-id'), 'utf8'));
}
