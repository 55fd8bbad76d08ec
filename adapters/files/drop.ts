import { z } from 'zod';
import { InputError } from '../../domain/errors';
import { storeFor } from '../storage/store-for';
import { absoluteUrl, fileNameOf } from '../storage/urls';
import type { Scratch } from '../storage/scratch';

/** A file in a drop. It is plain data, so that a workflow can hand it to any worker. */
export const dropFileSchema = z.object({
  url: z.string(),
  /** The name that layouts match. */
  name: z.string(),
  size: z.number(),
  /** Changes whenever the content may have. */
  stamp: z.string(),
  modifiedAt: z.number(),
});
export type DropFile = z.infer<typeof dropFileSchema>;

/** The files in a folder and below it. Hidden ones, such as an upload's temporary file, are passed over. */
export async function listDrop(location: string): Promise<DropFile[]> {
  const url = absoluteUrl(location);
  const files = await (await storeFor(url)).list(url);
  return files
    .filter((file) => !/[/\\]\./.test(file.url.slice(url.length)))
    .map((file) => ({ ...file, name: fileNameOf(file.url) }));
}

/** Gives `read` a local path for the file, and refuses the result if the file changed meanwhile. */
export async function withDropFile<T>(
  file: DropFile,
  scratch: Scratch,
  read: (path: string) => Promise<T>,
): Promise<T> {
  const store = await storeFor(file.url);
  const checkUnchanged = async (): Promise<void> => {
    if ((await store.stat(file.url))?.stamp === file.stamp) return;
    throw new InputError(`${file.name}: the file changed while it was being read. Run again when it is complete.`);
  };
  await checkUnchanged();
  try {
    return await read(await store.localPath(file.url, scratch.folder));
  } finally {
    await checkUnchanged();
  }
}
