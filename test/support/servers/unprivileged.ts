import { execFileSync } from 'node:child_process';

/** For a server that refuses to run as root: gives it the folder, and returns the words to put before its command. */
export function unprivileged(folder: string) {
  if (process.getuid?.() !== 0) return [];
  execFileSync('chown', ['-R', 'nobody:nogroup', folder]);
  return ['setpriv', '--reuid=nobody', '--regid=nogroup', '--clear-groups'];
}
