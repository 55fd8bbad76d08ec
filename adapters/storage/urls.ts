import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../../domain/errors';

export function schemeOf(url: string): string | undefined {
  return /^([a-z][a-z0-9+]*):\/\//i.exec(url)?.[1]?.toLowerCase();
}

/** A location as any process would understand it, whatever its working folder. */
export function absoluteUrl(location: string): string {
  const scheme = schemeOf(location);
  if (scheme === 'file') return fileURLToPath(location);
  return scheme ? location.replace(/\/+$/, '') : resolve(location);
}

export function joinUrl(folder: string, ...names: string[]): string {
  return [folder.replace(/\/+$/, ''), ...names].join('/');
}

/** The server that an environment variable names in place of a cloud's own. */
export function endpointFrom(variable: string): string | undefined {
  const value = process.env[variable];
  if (!value) return undefined;
  if (!/^https?:\/\/./.test(value)) throw new UsageError(`${variable} must be a URL, such as http://127.0.0.1:9000.`);
  return value.replace(/\/+$/, '');
}

export function fileNameOf(url: string): string {
  return url.slice(Math.max(url.lastIndexOf('/'), process.platform === 'win32' ? url.lastIndexOf('\\') : -1) + 1);
}
