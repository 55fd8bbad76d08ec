import { z } from 'zod';
import { type IsoDate, isIsoDate } from '../dates';
import { UsageError } from '../errors';

export const engineSchema = z.enum(['duckdb', 'bigquery']);
export type EngineName = z.infer<typeof engineSchema>;

export const isoDateSchema = z.custom<IsoDate>(isIsoDate, 'expected a date such as 2024-01-31');

/** Names of partners, projects and the like become folders and table names, so they are kept plain. */
export const plainNameSchema = z
  .string()
  .regex(/^[a-z][a-z0-9_-]{0,62}$/, 'expected lower-case letters, digits, - and _, starting with a letter');

export function describeIssues(error: z.ZodError): string {
  return error.issues
    .map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message))
    .join('; ');
}

/** Checks a workflow's input, which may have been typed into a form, and says what is wanted. */
export function parseInput<T>(schema: z.ZodType<T>, input: unknown, example: object): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const problem = input === undefined || input === null ? 'There is no input' : describeIssues(parsed.error);
  throw new UsageError(`${problem}. The input is one JSON object, such as ${JSON.stringify(example)}.`);
}
