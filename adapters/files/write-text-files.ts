import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { join } from 'node:path';

/** Writes pieces of text to the files that they name, as a generator makes them, and gives the files' names. */
export async function writeTextFiles(
  folder: string,
  pieces: Iterable<readonly [file: string, text: string]>,
  signal?: AbortSignal,
): Promise<string[]> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const files = new Map<string, FileHandle>();
  try {
    for (const [name, text] of pieces) {
      signal?.throwIfAborted();
      const file = files.get(name) ?? (await open(join(folder, name), 'w', 0o600));
      files.set(name, file);
      await file.writeFile(text);
    }
  } finally {
    await Promise.all(Array.from(files.values(), (file) => file.close()));
  }
  return [...files.keys()];
}
