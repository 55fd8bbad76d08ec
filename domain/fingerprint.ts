import { createHash } from 'node:crypto';

/** A short, stable name for a piece of work or a natural key. */
export function fingerprint(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 24);
}
