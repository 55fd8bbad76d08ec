// Requests to Elasticsearch or OpenSearch. Their errors quote documents, so only a status and a type get out.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '@opensearch-project/opensearch';
import { z } from 'zod';
import { errorField, InputError, UsageError } from '../../domain/errors';
import { optionalPackage } from '../optional-package';

export const TOO_MANY_REQUESTS = 429;
const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 10_000;
const MAX_WAITS = 15;
const REQUEST_TIMEOUT_MS = 300_000;
const NO_PASSWORD =
  'A worker in another process does not get the password in a URL: set BURNISH_SEARCH_PASSWORD for it.';

export interface SearchRequest {
  readonly method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  readonly path: string;
  readonly body?: Record<string, unknown>;
  /** Lines of JSON, in place of a body. */
  readonly bulkBody?: string;
  readonly querystring?: Record<string, string>;
}

const refusalSchema = z.object({
  meta: z.object({ statusCode: z.number(), body: z.unknown() }),
});
const errorBodySchema = z.object({ error: z.object({ type: z.string() }) });

export const isSearchUrl = (location: string): boolean => /^https?:\/\//i.test(location);

export class SearchClient {
  private constructor(
    private readonly client: Client,
    /** Without user or password. */
    readonly address: string,
    private readonly signal: AbortSignal,
  ) {}

  static async open(location: string, signal: AbortSignal): Promise<SearchClient> {
    const name = '@opensearch-project/opensearch';
    const { Client } = await optionalPackage(name, 'Search', () => import('@opensearch-project/opensearch'));
    if (!URL.canParse(location)) throw new UsageError('The search URL is not a URL such as https://localhost:9200.');
    const url = new URL(location);
    const given = decodeURIComponent(url.password) || url.searchParams.get('password');
    const password = given || (process.env.BURNISH_SEARCH_PASSWORD ?? '');
    const auth = url.username ? { username: decodeURIComponent(url.username), password } : undefined;
    const node = `${url.origin}${url.pathname.replace(/\/$/, '')}`;
    return new SearchClient(
      new Client({ node, auth, maxRetries: 0, requestTimeout: REQUEST_TIMEOUT_MS }),
      node,
      signal,
    );
  }

  /** Waits longer each time that the server says it is busy, and gives up after about a minute of that. */
  async backOff(waitsSoFar: number): Promise<void> {
    if (waitsSoFar >= MAX_WAITS) throw new Error(`${this.address} is still too busy (429) after ${MAX_WAITS} waits.`);
    const longest = Math.min(FIRST_WAIT_MS * 2 ** waitsSoFar, LONGEST_WAIT_MS);
    await sleep((longest * (1 + Math.random())) / 2, undefined, { signal: this.signal });
  }

  /** The answer's body. A GET of something that is not there gives nothing. */
  async send(request: SearchRequest): Promise<unknown> {
    for (let waits = 0; ; waits++) {
      this.signal.throwIfAborted();
      const sending = this.client.transport.request({ ...request });
      const abort = (): void => sending.abort();
      this.signal.addEventListener('abort', abort);
      try {
        return (await sending).body;
      } catch (error) {
        this.signal.throwIfAborted();
        const refusal = refusalSchema.safeParse(error).data?.meta;
        if (refusal?.statusCode === 404 && request.method === 'GET') return undefined;
        if (refusal?.statusCode !== TOO_MANY_REQUESTS) throw this.translated(error, request);
      } finally {
        this.signal.removeEventListener('abort', abort);
      }
      await this.backOff(waits);
    }
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private translated(error: unknown, { method, path }: SearchRequest): Error {
    const refusal = refusalSchema.safeParse(error).data?.meta;
    if (!refusal || refusal.statusCode < 400) {
      const name = errorField(error, 'name');
      return new Error(
        `${this.address} did not answer: ${name === 'ConnectionError' ? errorField(error, 'message') : name}.`,
      );
    }
    const { statusCode, body } = refusal;
    const type = errorBodySchema.safeParse(body).data?.error.type;
    const message = `${this.address} answered ${method} ${path} with ${statusCode}${type ? ` (${type})` : ''}.`;
    if (statusCode === 401) return new InputError(`${message} ${NO_PASSWORD}`);
    return statusCode < 500 && statusCode !== 408 ? new InputError(message) : new Error(message);
  }
}
