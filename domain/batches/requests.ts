// What the Management API takes. The messages complete a line such as "- name (json field in request body) …".
import { z } from 'zod';
import { compareText } from '../objects';
import { type Batch, metadataSchema, Refusal } from './batch';
import { STREAM_ID, TENANT_ID } from './topics';

const REQUIRED = 'is a required field';
const typed = (type: string): { error: (issue: { input?: unknown }) => string } => ({
  error: ({ input }) => (input === undefined ? REQUIRED : `must be ${type}`),
});

const requiredText = z.string(typed('a string')).min(1, { error: REQUIRED, abort: true });
const PLAIN = [/^[^"=<>[\]{}]*$/, 'must not contain the following characters: "=<>[]{}'] as const;
const plainText = requiredText.regex(...PLAIN);

function integer(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodInt {
  return z.int(typed('an integer')).min(least, `must be ${least} or greater`).max(most, `must be ${most} or less`);
}

/** A topic's name has at most 249 characters. */
const idOf = (pattern: RegExp, message: string): z.ZodString =>
  requiredText.regex(pattern, message).max(110, 'must have 110 characters or fewer');

export const tenantPath = z.object({
  tenantId: idOf(
    TENANT_ID,
    "may only contain lower-case alpha-numeric chars and the following 2 special chars: '-', '_'",
  ),
});
export const streamPath = tenantPath.extend({
  streamId: idOf(STREAM_ID, "may only contain lower-case alpha-numeric characters, no more than one '.', '-' and '_'"),
});
export const batchPath = tenantPath.extend({ batchId: requiredText });

export const streamConfig = z.object({
  numPartitions: integer(1, 99),
  retentionMs: integer(3_600_000, 2_592_000_000),
  cleanupPolicy: z.enum(['delete', 'compact'], 'must be one of [delete compact]').optional(),
  retentionBytes: integer(10_485_760, 1_073_741_824).optional(),
  segmentMs: integer(300_000, 2_592_000_000).optional(),
  segmentBytes: integer(10_485_760, 536_870_912).optional(),
  segmentIndexBytes: integer(102_400, 104_857_600).optional(),
});
export type StreamConfig = z.infer<typeof streamConfig>;

const metadata = metadataSchema.optional();

export const newBatch = z.object({
  name: plainText,
  topic: plainText,
  dataType: plainText,
  invalidThreshold: integer(-1).optional().describe('The batch fails at this many invalid records. 0 and -1: never.'),
  metadata,
});

export const sendComplete = z
  .object({
    expectedRecordCount: integer(0).optional(),
    recordCount: integer(0).optional().meta({ deprecated: true }),
    metadata,
  })
  .refine((body) => (body.expectedRecordCount ?? body.recordCount) !== undefined, {
    path: ['expectedRecordCount'],
    error: 'must be present if recordCount (json field in request body) is not present',
  });
export const terminate = z.object({ metadata });
export const processingComplete = z.object({ actualRecordCount: integer(0), invalidRecordCount: integer(0) });
export const fail = processingComplete.extend({ failureMessage: requiredText });

const queryText = z
  .string(typed('given once'))
  .regex(...PLAIN)
  .optional();
const queryNumber = z.string(typed('given once')).regex(/^\d+$/, 'must be a whole number').transform(Number);

/** A time with no zone is in UTC. As an upper bound, a day runs to its end. */
function timeOf(text: string, isUpperBound = false): number {
  if (/^\d{10,}$/.test(text)) return Number(text);
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return Date.parse(`${text}T${isUpperBound ? '23:59:59' : '00:00:00'}Z`);
  // A plus sign that was not escaped arrives as a space.
  const [, time, zone = 'Z'] = /^(\d{4}-\d\d-\d\dT[\d:.]+)(Z|[-+ ]\d\d:?\d\d)?$/.exec(text) ?? [];
  return time ? Date.parse(time + zone.replace(' ', '+')) : NaN;
}
const queryDate = queryText.refine((text) => !text || !Number.isNaN(timeOf(text)), 'must be an ISO 8601 date or time');

export const batchQuery = z
  .object({
    name: queryText,
    status: queryText,
    gteDate: queryDate,
    lteDate: queryDate,
    size: queryNumber.default(10),
    from: queryNumber.default(0),
  })
  .refine(({ size, from }) => !(size + from > 10_000), { path: ['size'], error: 'plus from must be 10000 or less' });

export function matchesQuery(batch: Batch, { name, status, gteDate, lteDate }: z.infer<typeof batchQuery>): boolean {
  const started = Date.parse(batch.startDate);
  return (
    (!name || batch.name === name) &&
    (!status || batch.status === status) &&
    (!gteDate || started >= timeOf(gteDate)) &&
    (!lteDate || started <= timeOf(lteDate, true))
  );
}

export interface RequestParts<Path, Query, Body> {
  readonly path: Path;
  readonly query: Query;
  readonly body: Body;
}

const PLACES: Readonly<Record<string, string>> = {
  path: 'url path parameter',
  query: 'request query parameter',
  body: 'json field in request body',
};

/** Says all that is wrong at once. */
export function parseRequest<Path, Query, Body>(
  schemas: RequestParts<z.ZodType<Path>, z.ZodType<Query>, z.ZodType<Body>>,
  given: RequestParts<unknown, unknown, unknown>,
): RequestParts<Path, Query, Body> {
  const path = schemas.path.safeParse(given.path);
  const query = schemas.query.safeParse(given.query);
  const body = schemas.body.safeParse(given.body);
  if (path.success && query.success && body.success) return { path: path.data, query: query.data, body: body.data };
  const lines = Object.entries({ path, query, body }).flatMap(([place, { error }]) =>
    (error?.issues ?? []).map((issue) => `- ${issue.path.join('.')} (${PLACES[place]}) ${issue.message}`),
  );
  throw new Refusal(400, ['invalid request arguments:', ...lines.sort(compareText)].join('\n'));
}
