import { setTimeout as sleep } from 'node:timers/promises';

const TRIES = 5;
const FIRST_WAIT_MS = 200;

/**
 * Repeats a request to a cloud service while its faults may pass, for about three seconds of waiting. A longer outage
 * is left to Temporal, which tries the whole step again.
 */
export async function withRetries<T>(
  request: () => Promise<T>,
  mayPass: (error: unknown) => boolean,
  signal?: AbortSignal,
): Promise<T> {
  for (let tries = 1; ; tries++) {
    signal?.throwIfAborted();
    try {
      return await request();
    } catch (error) {
      signal?.throwIfAborted();
      if (tries === TRIES || !mayPass(error)) throw error;
      await sleep(FIRST_WAIT_MS * 2 ** (tries - 1) * (0.5 + Math.random()));
    }
  }
}
