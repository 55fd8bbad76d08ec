import { z } from 'zod';
import { dropFileSchema, listDrop } from '../../adapters/files/drop';
import { parseGlob } from '../../adapters/storage/glob';
import { storeFor } from '../../adapters/storage/store-for';
import { fileNameOf } from '../../adapters/storage/urls';
import { isOutput } from '../../domain/cleanse/batch';
import { fileKindsOf } from '../../domain/cleanse/formats';
import { InputError } from '../../domain/errors';
import { matchFileName } from '../../domain/layout/file-pattern';
import type { Run } from './run';

/** The plan travels in one payload, which Temporal caps at 2 MB. */
const MAX_FILES = 1000;

export const batchFileSchema = z.object({ file: dropFileSchema, kind: z.string() });
export type BatchFile = z.infer<typeof batchFileSchema>;

/** The folder of a drop that is given as one file, or as a glob. */
async function folderOf(from: string, urls: readonly string[]): Promise<string> {
  if (urls.every((url) => url.startsWith(from) && /^[/\\]/.test(url.slice(from.length)))) return from;
  const isFile = (await (await storeFor(from)).stat(from)) !== undefined;
  const fixed = isFile ? from : (parseGlob(from)?.prefix ?? from);
  return fixed.slice(0, -fileNameOf(fixed).length - 1) || '/';
}

/** Says which of the source's kinds each file in the drop is. */
export async function sortFiles({
  input,
  source,
}: Run): Promise<{ files: BatchFile[]; dropFolder: string; warnings: string[] }> {
  const found = (await listDrop(input.from)).filter(
    ({ name, url }) => !/\.done$/i.test(name) && !isOutput(url, input.to),
  );
  if (found.length === 0) throw new InputError(`There are no files to cleanse in ${input.from}.`);
  if (found.length > MAX_FILES) {
    throw new InputError(`${input.from} has ${found.length} files, and a batch takes ${MAX_FILES}. Split it.`);
  }
  const dropFolder = await folderOf(
    input.from,
    found.map(({ url }) => url),
  );
  const kinds = fileKindsOf(source);
  const files: BatchFile[] = [];
  const warnings: string[] = [];
  for (const file of found) {
    if (file.damage !== undefined) throw new InputError(file.damage);
    const [kind, rival] = kinds.filter(({ layout }) => matchFileName(layout.pattern, file.name));
    if (kind && rival) {
      throw new InputError(
        `${file.name}: the name fits both the ${kind.name} and the ${rival.name} file of ${source.name}. Rename it, or set "files" in sourceFormats.`,
      );
    }
    // Files in two folders may have one name, and a row must say which it came from.
    const hasNamesake = found.some((other) => other !== file && other.name === file.name);
    const path = file.url.slice(dropFolder.length + 1);
    const name = !hasNamesake ? file.name : file.entry === undefined ? path : `${path}/${file.entry}`;
    if (kind) files.push({ file: { ...file, name }, kind: kind.name });
    else warnings.push(`${file.name}: the name fits none of the files of ${source.name}, so it was not read.`);
  }
  for (const { name, optional, layout } of kinds) {
    if (files.some(({ kind }) => kind === name)) continue;
    const problem = `${input.from} has no ${name} file of ${source.name}, named ${[layout.pattern].flat().join(' or ')}.`;
    if (!optional) throw new InputError(problem);
    warnings.push(problem);
  }
  return { files, dropFolder, warnings };
}
