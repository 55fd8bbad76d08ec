import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { Role } from '../../domain/batches/access';
import { type BatchFacts, type Change, foreignBatchSchema, type NewBatch, Refusal } from '../../domain/batches/batch';
import type { ManagementApi } from '../../domain/batches/settings';
import { API_RETRY, backOffMs } from '../../domain/batches/tracker';
import { errorField, InputError, isInputError, messageOf } from '../../domain/errors';

const tokenSchema = z.object({ access_token: z.string(), expires_in: z.coerce.number().default(60) });
const createdSchema = z.object({ id: z.string() });

const CALL_TIMEOUT_MS = 30_000;
/** An id that would not stay one segment of a path, or that no server would take, is no batch's. */
const isAddressable = (id: string): boolean => !/^\.{0,2}$|[/\\\p{Cc}]/u.test(id) && Buffer.byteLength(id) <= 512;

interface Answer {
  readonly status: number;
  readonly body: unknown;
}

async function call(what: string, url: string, init: RequestInit, signal: AbortSignal): Promise<Answer> {
  try {
    const limit = AbortSignal.any([signal, AbortSignal.timeout(CALL_TIMEOUT_MS)]);
    const response = await fetch(url, { ...init, signal: limit, redirect: 'manual' });
    return { status: response.status, body: await response.json().catch(() => undefined) };
  } catch (error) {
    signal.throwIfAborted();
    const reason = errorField(error instanceof Error ? error.cause : undefined, 'code') ?? messageOf(error);
    throw new Error(`${what} did not answer: ${reason}`, { cause: error });
  }
}

/** A 4xx will not mend, so it is final. Any other fault is worth another try. */
function bodyOf<T>(what: string, { status, body }: Answer, schema: z.ZodType<T>): T {
  if (status >= 400 && status < 500) throw new InputError(`${what} was refused with status ${status}.`);
  if (status >= 300) throw new Error(`${what} failed with status ${status}.`);
  const parsed = schema.safeParse(body);
  if (!parsed.success) throw new Error(`${what} gave an answer that cannot be read.`);
  return parsed.data;
}

/** One tenant's batches, in someone else's Management API. Each method makes one attempt. */
export class ManagementClient {
  private token?: { readonly value: string; readonly renewAt: number };

  constructor(
    private readonly api: ManagementApi,
    private readonly tenant: string,
    private readonly roles: readonly Role[] = ['hri_internal', 'hri_consumer'],
  ) {}

  async get(id: string, signal: AbortSignal): Promise<BatchFacts | undefined> {
    if (!isAddressable(id)) return undefined;
    const answer = await this.send('GET', `/${encodeURIComponent(id)}`, undefined, signal);
    return answer.status === 404 ? undefined : bodyOf(`A look-up at ${this.api.url}`, answer, foreignBatchSchema);
  }

  async create(batch: NewBatch, signal: AbortSignal): Promise<string> {
    return bodyOf(`A new batch at ${this.api.url}`, await this.send('POST', '', batch, signal), createdSchema).id;
  }

  async change(id: string, { action, ...body }: Change, signal: AbortSignal): Promise<void> {
    const what = `${action} of batch ${id} at ${this.api.url}`;
    const answer = await this.send('PUT', `/${encodeURIComponent(id)}/action/${action}`, body, signal);
    if (answer.status === 409) throw new Refusal(409, `${what} was answered with 409: the batch had moved on.`);
    bodyOf(what, answer, z.unknown());
  }

  private async send(method: string, path: string, body: object | undefined, signal: AbortSignal): Promise<Answer> {
    const token = await this.currentToken(signal);
    const headers = {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(body && { 'content-type': 'application/json' }),
    };
    const url = `${this.api.url}/tenants/${this.tenant}/batches${path}`;
    return call(this.api.url, url, { method, headers, body: body && JSON.stringify(body) }, signal);
  }

  private async currentToken(signal: AbortSignal): Promise<string | undefined> {
    const { tokenUrl, clientId = '', clientSecret = '', audience } = this.api;
    if (!tokenUrl) return undefined;
    if (this.token && Date.now() < this.token.renewAt) return this.token.value;
    const scope = [...this.roles, `tenant_${this.tenant}`].join(' ');
    const body = new URLSearchParams({ grant_type: 'client_credentials', scope, ...(audience && { audience }) });
    const credentials = Buffer.from([clientId, clientSecret].map(encodeURIComponent).join(':')).toString('base64');
    const init = { method: 'POST', body, headers: { authorization: `Basic ${credentials}` } };
    const what = `The request for a token at ${tokenUrl}`;
    const granted = bodyOf(what, await call(tokenUrl, tokenUrl, init, signal), tokenSchema);
    // Renewed halfway through its life, since a 401 is final.
    this.token = { value: granted.access_token, renewAt: Date.now() + granted.expires_in * 500 };
    return granted.access_token;
  }
}

/** Tries a call again on the schedule that a tracker's activities get from Temporal. */
export async function retriedForADay<T>(
  attempt: () => Promise<T>,
  { signal, say }: { readonly signal: AbortSignal; readonly say: (line: string) => void },
  wait: (ms: number) => Promise<unknown> = (ms) => sleep(ms, undefined, { signal }),
): Promise<T> {
  for (let failures = 0, waitedMs = 0; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (isInputError(error) || error instanceof Refusal || signal.aborted) throw error;
      const delayMs = backOffMs(failures);
      waitedMs += delayMs;
      if (waitedMs > API_RETRY.totalMs) throw new InputError(`Given up after 24 hours. ${messageOf(error)}`);
      say(`${messageOf(error)} Trying again in ${delayMs / 1000} s.`);
      await wait(delayMs);
    }
  }
}
