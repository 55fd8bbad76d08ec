// The hidden files that are filled beside a target on disk. Each names its process, so that a killed one's can be told.
import { randomUUID } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isRunning, processIdentity } from './process-identity';

const STAGING_NAME = /^\.([\w.-]+@\d+@\d+)@[\da-f-]{36}\.tmp$/;

export const stagingPathIn = (folder: string): string => join(folder, `.${processIdentity()}@${randomUUID()}.tmp`);

export async function removeAbandonedStaging(folder: string, { recursive }: { recursive: boolean }): Promise<void> {
  // A folder that has just gone, or that is another user's, is no reason to stop the work at hand.
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    const path = join(folder, entry.name);
    const writer = STAGING_NAME.exec(entry.name)?.[1];
    if (entry.isFile() && writer !== undefined && !isRunning(writer)) await rm(path, { force: true });
    else if (entry.isDirectory() && recursive) await removeAbandonedStaging(path, { recursive });
  }
}
