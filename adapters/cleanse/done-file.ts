import type { z } from 'zod';
import { type BatchName, batchKey, type Done, doneFileName, doneSchema } from '../../domain/cleanse/batch';
import { errorField, isInputError } from '../../domain/errors';
import { compareText } from '../../domain/objects';
import { storeFor } from '../storage/store-for';
import { fileNameOf, joinUrl } from '../storage/urls';

export function parseJsonAs<T>(schema: z.ZodType<T>, text: string): T | undefined {
  try {
    return schema.safeParse(JSON.parse(text)).data;
  } catch {
    return undefined;
  }
}

/** An object store's refusal arrives as an InputError. */
const isDenied = (error: unknown): boolean =>
  isInputError(error) || ['EACCES', 'EPERM', 'EROFS'].includes(errorField(error, 'code') ?? '');

async function unlessDenied<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (isDenied(error)) return undefined;
    throw error;
  }
}

/** A batch's `.done` files in these folders, the oldest first. A folder that may not be read has none. */
export async function findDoneFiles(
  name: BatchName,
  folders: readonly string[],
): Promise<{ url: string; done: Done }[]> {
  const found: { url: string; done: Done }[] = [];
  for (const folder of folders) {
    const store = await storeFor(folder);
    for (const { url } of (await unlessDenied(store.list(folder))) ?? []) {
      if (fileNameOf(url).replace(/_\d{8}_\d+\.done$/, '/') !== `${name.batch}/`) continue;
      const done = parseJsonAs(doneSchema, String(await store.read(url)));
      if (done && batchKey(done) === batchKey(name)) found.push({ url, done });
    }
  }
  return found.sort((left, right) => compareText(left.done.finishedAt, right.done.finishedAt));
}

/** Writes the file in the drop, or in the spare folder if the drop is read-only, and removes those of earlier runs. */
export async function writeDoneFile(done: Done, dropFolder: string, spareFolder: string): Promise<string> {
  const writeIn = async (folder: string): Promise<string> => {
    const url = joinUrl(folder, doneFileName(done));
    await (await storeFor(url)).write(url, `${JSON.stringify(done, null, 2)}\n`);
    return url;
  };
  const written = (await unlessDenied(writeIn(dropFolder))) ?? (await writeIn(spareFolder));
  for (const { url, done: other } of await findDoneFiles(done, [dropFolder, spareFolder])) {
    if (other.startedAt < done.startedAt) await unlessDenied((await storeFor(url)).remove(url));
  }
  return written;
}
