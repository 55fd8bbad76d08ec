import { randomUUID } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { makePrivateFolder } from './disk-store';
import { isRunning, processIdentity } from './process-identity';

/** A folder for work in progress. It holds patients' data, so it is private and does not outlive its use. */
export class Scratch {
  private constructor(readonly folder: string) {}

  /** Also clears away what killed processes left under `root`, after `tidyElsewhere` if there were any. */
  static async open(root: string, tidyElsewhere?: () => Promise<void>): Promise<Scratch> {
    const abandoned = (await readdir(await makePrivateFolder(root))).filter((name) => !isRunning(name));
    if (abandoned.length > 0) await tidyElsewhere?.();
    await Promise.all(abandoned.map((name) => rm(join(root, name), { recursive: true, force: true })));
    return new Scratch(await makePrivateFolder(join(root, `${processIdentity()}@${randomUUID().slice(0, 8)}`)));
  }

  /** A path that nothing else has. */
  path(extension: string): string {
    return join(this.folder, `${randomUUID()}.${extension}`);
  }

  async within<T>(work: (scratch: Scratch) => Promise<T>): Promise<T> {
    const inner = new Scratch(await makePrivateFolder(this.path('d')));
    try {
      return await work(inner);
    } finally {
      await inner.close();
    }
  }

  close(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true, maxRetries: 2 });
  }
}
