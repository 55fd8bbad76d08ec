import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { BigQuery } from '@google-cloud/bigquery';
import { PassThroughClient } from 'google-auth-library';
import type { z } from 'zod';
import type { BigQuerySettings } from '../../../domain/warehouse-config';
import { withRetries } from '../../retry';
import { faultOf, hasStatus, mayPass } from './errors';

export interface ApiRequest {
  readonly method?: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  readonly project: string;
  /** Below the project, such as `jobs/1`. */
  readonly path: string;
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly body?: object;
}

const clients = new Map<string, BigQuery>();

/** One for the process, so that its token is fetched once. */
function clientFor({ project, emulator }: BigQuerySettings): BigQuery {
  const key = `${project} ${emulator}`;
  // An endpoint alone does not stop the search for credentials. A project and a client of our own do.
  const elsewhere = emulator === undefined ? {} : { apiEndpoint: emulator, authClient: new PassThroughClient() };
  const client = clients.get(key) ?? new BigQuery({ projectId: project, autoRetry: false, ...elsewhere });
  // The client reads BIGQUERY_EMULATOR_HOST too, and then leaves out the API's path.
  if (emulator !== undefined) client.baseUrl = `${emulator}/bigquery/v2`;
  clients.set(key, client);
  return client;
}

/**
 * BigQuery's REST interface, by way of Google's client. The client's own job objects poll for ever, throw on a
 * repeated id and round large integers, so requests are made one by one. All fail with a `Fault`.
 */
export class Api {
  private readonly client: BigQuery;

  constructor(readonly settings: BigQuerySettings) {
    this.client = clientFor(settings);
  }

  async send<T>(request: ApiRequest, schema: z.ZodType<T>, signal?: AbortSignal): Promise<T> {
    const { method = 'GET', project, path, query = {}, body } = request;
    const qs = Object.fromEntries(Object.entries(query).filter(([, value]) => value !== undefined));
    const once = (): Promise<unknown> =>
      new Promise((resolve, reject) =>
        this.client.request({ method, projectId: project, uri: path, qs, json: body }, (error, answer) =>
          error ? reject(faultOf(error)) : resolve(answer),
        ),
      );
    return schema.parse(await withRetries(once, mayPass, signal));
  }

  /** As `send`, with nothing for an answer of this status. */
  async unless<T>(status: number, ...request: [ApiRequest, z.ZodType<T>, AbortSignal?]): Promise<T | undefined> {
    try {
      return await this.send(...request);
    } catch (error) {
      if (hasStatus(error, status)) return undefined;
      throw error;
    }
  }

  /** Starts a job that loads a local file, which is streamed. */
  async upload(job: object, path: string, signal: AbortSignal): Promise<unknown> {
    const { authClient, apiEndpoint } = this.client;
    const url = `${apiEndpoint}/upload/bigquery/v2/projects/${this.settings.project}/jobs?uploadType=resumable`;
    const headers = { 'content-type': 'application/octet-stream', 'content-length': String((await stat(path)).size) };
    const once = async (): Promise<unknown> => {
      const content = createReadStream(path);
      try {
        const session = await authClient.request({ method: 'POST', url, data: job, signal });
        const location = session.headers.get('location') ?? '';
        return (await authClient.request<unknown>({ method: 'PUT', url: location, headers, data: content, signal }))
          .data;
      } catch (error) {
        throw faultOf(error);
      } finally {
        content.destroy();
      }
    };
    return withRetries(once, mayPass, signal);
  }
}
