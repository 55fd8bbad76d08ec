import { statfs } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const LEAST_FREE_BYTES = 1 << 20;
const CHECK_MS = 1000;

/** Settles once a folder's disk has been full twice in a row, and never after `until`. It keeps no process alive. */
export async function fullDisk(folder: string, until: AbortSignal): Promise<void> {
  for (let times = 0; times < 2;) {
    await sleep(CHECK_MS, undefined, { ref: false });
    if (until.aborted) return new Promise(() => undefined);
    const disk = await statfs(folder).catch(() => undefined);
    // Some network file systems report no blocks at all.
    times = disk && disk.blocks > 0 && disk.bavail * disk.bsize < LEAST_FREE_BYTES ? times + 1 : 0;
  }
}
