import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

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

export function fileNameOf(url: string): string {
  return url.slice(Math.max(url.lastIndexOf('/'), process.platform === 'win32' ? url.lastIndexOf('\\') : -1) + 1);
}
