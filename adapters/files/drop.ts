import { z } from 'zod';
import { InputError, isInputError } from '../../domain/errors';
import { finishedName, stemOf } from '../../domain/layout/file-pattern';
import type { Scratch } from '../storage/scratch';
import type { Store } from '../storage/store';
import { storeFor } from '../storage/store-for';
import { absoluteUrl, fileNameOf } from '../storage/urls';
import { isClutter, isZip, Zip } from './zip';

/** A file in a drop. It is plain data, so that a workflow can hand it to any worker. */
export const dropFileSchema = z.object({
  url: z.string(),
  /** The name that layouts match. */
  name: z.string(),
  size: z.number(),
  /** Changes whenever the content may have. */
  stamp: z.string(),
  modifiedAt: z.number(),
  /** Its path within the zip at `url`, if it is in one. */
  entry: z.string().optional(),
  /** Why a zip could not be opened. */
  damage: z.string().optional(),
});
export type DropFile = z.infer<typeof dropFileSchema>;

const LISTED_AT_ONCE = 16;

/** A zip's entries, or else the file itself. Only the zip's index is fetched. */
async function filesIn(file: DropFile, store: Store): Promise<DropFile[]> {
  // A zip under the name of a table is found out when it is read.
  const isNamedAsTable = stemOf(file.name) !== file.name && !/\.zip$/i.test(file.name);
  if (isNamedAsTable || file.size < 4 || !isZip(await store.readRange(file.url, 0, 4))) return [file];
  let storeFault: unknown;
  const read = (start: number, length: number): Promise<Buffer> =>
    store.readRange(file.url, start, length).catch((error: unknown) => {
      throw (storeFault = error);
    });
  try {
    return await Zip.with({ size: file.size, read }, file.name, (zip) => {
      if (zip.isDocument) return [file];
      const paths = zip.files.map(({ fileName }) => fileName);
      if (new Set(paths).size < paths.length) throw new InputError(`${file.name}: two entries have one name.`);
      return zip.files.map(({ fileName: entry, uncompressedSize: size }) => ({
        ...file,
        name: fileNameOf(entry),
        size,
        entry,
      }));
    });
  } catch (error) {
    if (storeFault !== undefined || !isInputError(error)) throw storeFault ?? error;
    return [{ ...file, damage: error.message }];
  }
}

/**
 * The files in a folder and below it, with each zip's entries in its place. Hidden files are passed over, except that
 * `withUploads` keeps those which an upload is writing.
 */
export async function listDrop(location: string, { withUploads = false } = {}): Promise<DropFile[]> {
  const url = absoluteUrl(location);
  const store = await storeFor(url);
  const files = (await store.list(url))
    .map((file) => ({ ...file, name: fileNameOf(file.url) }))
    .filter(
      (file) =>
        !isClutter(file.url.startsWith(url) ? file.url.slice(url.length) : file.name) ||
        (withUploads && file.name.startsWith('.') && finishedName(file.name) !== undefined),
    );
  const listed: DropFile[][] = [];
  for (let first = 0; first < files.length; first += LISTED_AT_ONCE) {
    listed.push(...(await Promise.all(files.slice(first, first + LISTED_AT_ONCE).map((file) => filesIn(file, store)))));
  }
  return listed.flat();
}

/** Gives `read` a local path for the file, and refuses the result if the file changed meanwhile. */
export async function withDropFile<T>(
  file: DropFile,
  scratch: Scratch,
  read: (path: string) => Promise<T>,
  signal: AbortSignal = new AbortController().signal,
): Promise<T> {
  const store = await storeFor(file.url);
  const checkUnchanged = async (): Promise<void> => {
    if ((await store.stat(file.url))?.stamp === file.stamp) return;
    throw new InputError(`${file.name}: the file changed while it was being read. Run again when it is complete.`);
  };
  await checkUnchanged();
  try {
    const path = await store.localPath(file.url, scratch.folder, signal);
    if (file.entry === undefined) return await read(path);
    const extracted = scratch.path('entry');
    await Zip.with(path, fileNameOf(file.url), async (zip) => {
      const entry = zip.find(file.entry ?? '');
      if (!entry) throw new InputError(`${file.name} is no longer in its archive.`);
      await zip.extract(entry, extracted, signal);
    });
    return await read(extracted);
  } finally {
    await checkUnchanged();
  }
}
