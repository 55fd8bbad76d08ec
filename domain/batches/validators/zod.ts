import { z } from 'zod';
import { namesIn, safePath } from './paths';
import { type CheckRecord, jsonCheck, type ZodLike } from './validator';

/** A schema of zod 3 cannot be read in this way, and its messages name no keys. */
function namesOf(schema: ZodLike): ReadonlySet<string> {
  if (!(schema instanceof z.ZodType)) return new Set();
  return namesIn(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }));
}

/** Only an issue's code is passed on, since zod's messages, and a refinement's, may quote the record. */
export function zodCheck(schema: ZodLike): CheckRecord {
  const names = namesOf(schema);
  return jsonCheck(async (json) => {
    const issue = (await schema.safeParseAsync(json)).error?.issues[0];
    return issue && `${issue.code} [${safePath('$', json, issue.path, names)}]`;
  });
}
