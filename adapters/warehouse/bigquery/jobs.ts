import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { InputError } from '../../../domain/errors';
import { fingerprint } from '../../../domain/fingerprint';
import { withRetries } from '../../retry';
import type { Api, ApiRequest } from './api';
import { Fault, faultSchema, hasStatus, mayPass } from './errors';
import { tableIdSchema } from './names';
import { type Page, pageSchema } from './values';

const MAX_STATEMENT_LENGTH = 1_024_000;
const FIRST_POLL_MS = 50;
const SLOWEST_POLL_MS = 2000;

const jobSchema = z.object({ status: z.object({ state: z.string(), errorResult: faultSchema.optional() }) });
type Job = z.infer<typeof jobSchema>;

const dryRunSchema = z
  .object({
    statistics: z.object({
      query: z.object({ statementType: z.string(), referencedTables: z.array(tableIdSchema).default([]) }),
    }),
  })
  .transform(({ statistics }) => statistics.query);

export interface Work {
  /** The same for every attempt at this work. The job's id is made of it. */
  readonly key: string;
  /** Whether what an earlier job did is still there. */
  readonly stillStands?: () => Promise<boolean>;
}

/** Runs jobs. A retry joins the job of an earlier attempt, and starts another only when it has seen that one fail. */
export class Jobs {
  constructor(
    private readonly api: Api,
    private readonly signal: AbortSignal,
  ) {}

  /** Runs a statement or a script, and gives the job's id. */
  async run(sql: string, work: Work = { key: randomUUID() }): Promise<string> {
    const query = this.queryOf(sql);
    const start = (id: string): Promise<Job> =>
      this.api.send({ ...this.at('jobs'), method: 'POST', body: this.jobOf(id, { query }) }, jobSchema, this.signal);
    try {
      return await this.finish(work, start);
    } catch (error) {
      // A dry run reads no row, so what it finds wrong can be shown.
      if (error instanceof Fault && error.reason === 'invalidQuery' && !mayPass(error)) await this.dryRun(sql);
      throw error;
    }
  }

  async load(path: string, load: object, work: Work): Promise<void> {
    await this.finish(work, async (id) => {
      // Asked first, since BigQuery finds a repeated id only after the whole upload.
      if (await this.api.unless(404, this.at(`jobs/${id}`), jobSchema, this.signal)) {
        throw new Fault('duplicate', id, 409);
      }
      return jobSchema.parse(await this.api.upload(this.jobOf(id, { load }), path, this.signal));
    });
  }

  dryRun(sql: string): Promise<z.infer<typeof dryRunSchema>> {
    const body = this.jobOf(undefined, { query: this.queryOf(sql), dryRun: true });
    return this.api.send({ ...this.at('jobs'), method: 'POST', body }, dryRunSchema, this.signal);
  }

  /** A query's result, a page at a time. There is always a first page. */
  async *pages(sql: string): AsyncGenerator<Page> {
    const request = this.at(`queries/${await this.run(sql)}`);
    let pageToken: string | undefined;
    do {
      const query = { ...request.query, pageToken, 'formatOptions.useInt64Timestamp': true };
      const page = await this.api.send({ ...request, query }, pageSchema, this.signal);
      yield page;
      pageToken = page.pageToken ?? undefined;
    } while (pageToken);
  }

  private finish({ key, stillStands }: Work, start: (id: string) => Promise<Job>): Promise<string> {
    let suffix = 0;
    const untilOneRuns = async (): Promise<string> => {
      for (; ; suffix++) {
        const id = `burnish_${fingerprint(key)}_${suffix}`;
        const { job, isOurs } = await this.startOrJoin(id, start);
        const fault = job.status.errorResult;
        if (!fault && (isOurs || !stillStands || (await stillStands()))) return id;
        // What made an earlier job fail may have been mended since.
        if (!fault || !isOurs) continue;
        suffix++;
        throw new Fault(fault.reason, fault.message, undefined, id);
      }
    };
    const isJobThatMayPass = (error: unknown): boolean => error instanceof Fault && !!error.jobId && mayPass(error);
    return withRetries(untilOneRuns, isJobThatMayPass, this.signal);
  }

  private async startOrJoin(id: string, start: (id: string) => Promise<Job>): Promise<{ job: Job; isOurs: boolean }> {
    const look = (): Promise<Job> => this.api.send(this.at(`jobs/${id}`), jobSchema, this.signal);
    try {
      const started = await start(id).catch((error: unknown) => {
        if (!hasStatus(error, 409)) throw error;
      });
      let job = started ?? (await look());
      for (let wait = FIRST_POLL_MS; job.status.state !== 'DONE'; wait = Math.min(wait * 1.5, SLOWEST_POLL_MS)) {
        await sleep(wait, undefined, { signal: this.signal });
        job = await look();
      }
      return { job, isOurs: started !== undefined };
    } catch (error) {
      if (!this.signal.aborted) throw error;
      // The job may never have started, and a failure to cancel must not hide the cancellation.
      await this.api.send({ ...this.at(`jobs/${id}/cancel`), method: 'POST' }, z.unknown()).catch(() => undefined);
      throw this.signal.reason;
    }
  }

  private queryOf(sql: string): object {
    if (sql.length > MAX_STATEMENT_LENGTH) {
      throw new InputError(`A statement has ${sql.length} characters, and BigQuery takes ${MAX_STATEMENT_LENGTH}.`);
    }
    return { query: sql, useLegacySql: false, maximumBytesBilled: this.api.settings.maximumBytesBilled?.toString() };
  }

  private jobOf(jobId: string | undefined, configuration: object): object {
    const { project, location, labels } = this.api.settings;
    return { jobReference: { projectId: project, location, jobId }, configuration: { ...configuration, labels } };
  }

  private at(path: string): ApiRequest {
    const { project, location } = this.api.settings;
    return { project, path, query: path === 'jobs' ? {} : { location } };
  }
}
