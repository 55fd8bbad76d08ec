import { z } from 'zod';
import { InputError, isInputError, messageOf } from '../../../domain/errors';

export const faultSchema = z.object({ reason: z.string().default('unknown'), message: z.string().default('') });

/** What BigQuery said of a request or a job. Its message may quote a value, so it leaves the engine only by `sorted`. */
export class Fault extends Error {
  constructor(
    readonly reason: string,
    message: string,
    readonly status?: number,
    /** The job that failed, if it was a job and not a request. */
    readonly jobId?: string,
  ) {
    super(message);
  }
}

const bodySchema = z.object({ code: z.number(), message: z.string(), errors: z.array(faultSchema).nullish() });
const answerSchema = z.union([
  z.object({ response: z.object({ data: z.object({ error: bodySchema }) }) }).transform((it) => it.response.data.error),
  bodySchema,
  z.object({ status: z.number(), message: z.string() }).transform((it) => ({ ...it, code: it.status, errors: [] })),
]);

/** Reads any error of the client. One without a status never reached BigQuery. */
export function faultOf(error: unknown): Fault {
  const answer = answerSchema.safeParse(error).data;
  if (answer) return new Fault(answer.errors?.[0]?.reason ?? 'unknown', answer.message, answer.code);
  const lacksCredentials = /default credentials|GOOGLE_APPLICATION_CREDENTIALS/.test(messageOf(error));
  return new Fault(lacksCredentials ? 'accessDenied' : 'noAnswer', messageOf(error));
}

const PASSING = [
  'noAnswer',
  'backendError',
  'internalError',
  'rateLimitExceeded',
  'userRateLimitExceeded',
  'jobBackendError',
  'jobInternalError',
  'jobRateLimitExceeded',
  'tableUnavailable',
];

/** The reason decides, since a rate limit comes as a 403 or a 400. The status counts only where there is none. */
export function mayPass(error: unknown): boolean {
  if (!(error instanceof Fault)) return false;
  const { reason, status = 0, message } = error;
  if (reason === 'unknown') return status >= 500 || status === 408 || status === 429;
  return PASSING.includes(reason) || /(aborted|serialize access).* due to concurrent update/i.test(message);
}

export const hasStatus = (error: unknown, status: number): boolean => error instanceof Fault && error.status === status;

/** These are about the account or the size of the work, and never quote a row. */
const ADVICE: Readonly<Record<string, string>> = {
  accessDenied: '',
  billingNotEnabled: '',
  billingTierLimitExceeded: '',
  bytesBilledLimitExceeded: ' The limit is the setting bigquery.maximumBytesBilled.',
  notFound: ' A dataset in another location than bigquery.location is not found either.',
  quotaExceeded: ' Run again when the quota allows: finished work is kept.',
  resourcesExceeded: '',
  responseTooLarge: '',
  stopped: '',
};

/** The error that callers see: final unless it may pass, and without any text that could hold a cell's value. */
export function sorted(error: unknown): unknown {
  if (isInputError(error) || !(error instanceof Fault)) return error;
  const { reason, message, jobId } = error;
  const text =
    jobId === undefined || Object.hasOwn(ADVICE, reason)
      ? `BigQuery (${reason}): ${message}${ADVICE[reason] ?? ''}`
      : `BigQuery (${reason}): the job ${jobId} failed. Its text is withheld, because it may quote a value. See it with: bq show -j ${jobId}`;
  // A job is also stopped by an attempt that timed out, while its retry is waiting for the same job.
  return mayPass(error) || reason === 'stopped' ? new Error(text) : new InputError(text);
}
