import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');

const made: string[] = [];
afterAll(() => made.forEach((folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 3 })));

/** A new folder, which is removed when the test file ends. */
export function tempFolder({ within = tmpdir() } = {}) {
  made.push(mkdtempSync(join(within, 'burnish-')));
  return made.at(-1)!;
}

export type Files = Record<string, string | readonly string[] | Uint8Array>;

/** Writes files, each given as a text, its lines or its bytes, and returns their folder. */
export function writeFiles(files: Files, folder = tempFolder()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isWhole = typeof content === 'string' || ArrayBuffer.isView(content);
    writeFileSync(join(folder, name), isWhole ? content : content.map((line) => `${line}\n`).join(''));
  }
  return folder;
}

/** Tests on a public data set. Without it they are skipped, and say so. */
export function describePublicData(set: string, name: string, tests: (folder: string) => void) {
  const root = process.env.BURNISH_PUBLIC_DATA;
  const folder = resolve(ROOT, root ?? '', set);
  if (root && existsSync(folder)) return describe(name, () => tests(folder));
  process.stderr.write(`Skipped "${name}": BURNISH_PUBLIC_DATA does not name a folder that holds ${set}.\n`);
  describe.skip(name, () => tests(folder));
}
