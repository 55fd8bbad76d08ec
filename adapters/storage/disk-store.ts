import { createReadStream } from 'node:fs';
import { chmod, copyFile, link, mkdir, open, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { errorField } from '../../domain/errors';
import { compareText } from '../../domain/objects';
import { type Glob, parseGlob } from './glob';
import { removeAbandonedStaging, stagingPathIn } from './staging';
import type { Store, StoredFile } from './store';

const OWNER_ONLY = 0o600;

export async function makePrivateFolder(path: string): Promise<string> {
  await mkdir(path, { recursive: true, mode: 0o700 });
  return path;
}

async function unlessMissing<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorField(error, 'code') ?? '')) return undefined;
    throw error;
  }
}

/** A name must never point at content that a power cut could still lose. */
async function flush(path: string): Promise<void> {
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}

/** Fills a hidden file beside the target, so that the target appears in one step. */
async function staged<T>(
  url: string,
  fill: (path: string) => Promise<void>,
  place: (path: string) => Promise<T>,
): Promise<T> {
  const path = stagingPathIn(await makePrivateFolder(dirname(url)));
  try {
    await fill(path);
    await flush(path);
    return await place(path);
  } finally {
    await rm(path, { force: true });
  }
}

async function statFile(url: string): Promise<StoredFile | undefined> {
  const found = await unlessMissing(stat(url, { bigint: true }));
  if (!found?.isFile()) return undefined;
  // The change time moves even when a copy keeps the modification time.
  const stamp = [found.size, found.mtimeNs, found.ctimeNs, found.ino].join('-');
  return { url, size: Number(found.size), stamp, modifiedAt: Number(found.mtimeMs) };
}

async function matching(glob: Glob, folder: string): Promise<StoredFile[]> {
  const files: StoredFile[] = [];
  for (const entry of (await unlessMissing(readdir(folder, { withFileTypes: true }))) ?? []) {
    const path = join(folder, entry.name);
    const file = glob.takes(path) ? await statFile(path) : undefined;
    if (file) files.push(file);
    else if (!entry.isFile() && glob.leadsInto(path)) files.push(...(await matching(glob, path)));
  }
  return files;
}

export const diskStore: Store = {
  async list(url, { literal } = {}) {
    const file = await statFile(url);
    if (file) return [file];
    const names = await unlessMissing(readdir(url, { recursive: true }));
    if (!names) {
      const glob = literal ? undefined : parseGlob(url);
      const found = glob ? await matching(glob, dirname(`${glob.prefix}*`)) : [];
      return found.sort((left, right) => compareText(left.url, right.url));
    }
    const files = await Promise.all(names.sort(compareText).map((name) => statFile(join(url, name))));
    return files.filter((found) => found !== undefined);
  },

  stat: statFile,

  read: (url) => unlessMissing(readFile(url)),

  readRange: async (url, start, length) =>
    length > 0 ? buffer(createReadStream(url, { start, end: start + length - 1 })) : Buffer.alloc(0),

  write: (url, content) =>
    staged(
      url,
      (path) => writeFile(path, content, { mode: OWNER_ONLY }),
      (path) => rename(path, url),
    ),

  create: (url, content) =>
    staged(
      url,
      (path) => writeFile(path, content, { mode: OWNER_ONLY }),
      async (path) => {
        try {
          await link(path, url);
          return true;
        } catch (error) {
          if (errorField(error, 'code') === 'EEXIST') return false;
          throw error;
        }
      },
    ),

  async moveIn(source, url) {
    await chmod(source, OWNER_ONLY);
    await flush(source);
    await makePrivateFolder(dirname(url));
    try {
      await rename(source, url);
    } catch (error) {
      if (errorField(error, 'code') !== 'EXDEV') throw error;
      // A copy that was cut short holds patients' data, and outside the home nothing else would find it.
      await removeAbandonedStaging(dirname(url), { recursive: false });
      await staged(
        url,
        (path) => copyFile(source, path),
        (path) => rename(path, url),
      );
      await rm(source);
    }
  },

  localPath: (url) => Promise.resolve(url),

  remove: (url) => rm(url, { force: true }),
};
