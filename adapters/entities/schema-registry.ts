import { z } from 'zod';
import type { Entity } from '../../domain/entities/entity';
import { jsonSchemasOf } from '../../domain/entities/json-schema';
import { InputError } from '../../domain/errors';

export type SchemaIds = Readonly<Record<'key' | 'value', number>>;

const TIMEOUT_MS = 15_000;
const answerSchema = z.object({ id: z.int().nonnegative() });

async function register(registry: string, subject: string, schema: object): Promise<number> {
  const { SCHEMA_REGISTRY_USERNAME: user, SCHEMA_REGISTRY_PASSWORD: password = '' } = process.env;
  const response = await fetch(`${registry.replace(/\/+$/, '')}/subjects/${encodeURIComponent(subject)}/versions`, {
    method: 'POST',
    headers: {
      'content-type': 'application/vnd.schemaregistry.v1+json',
      ...(user ? { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` } : {}),
    },
    body: JSON.stringify({ schemaType: 'JSON', schema: JSON.stringify(schema) }),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new Error(`The schema registry at ${new URL(registry).origin} does not answer.`);
  });
  const answer = answerSchema.safeParse(await response.json().catch(() => undefined));
  if (response.ok && answer.success) return answer.data.id;
  const reason = response.status === 409 ? ': it is incompatible with the earlier one' : '';
  const Failure = response.status >= 500 || response.status === 429 ? Error : InputError;
  throw new Failure(`The schema registry refused the schema of ${subject} (HTTP ${response.status})${reason}.`);
}

/** A schema that the registry has already gets its old id. */
export async function registerSchemas(registry: string, topic: string, entity: Entity): Promise<SchemaIds> {
  if (!/^https?:\/\//.test(registry) || !URL.canParse(registry)) {
    throw new InputError('The schema registry must be an http:// or https:// URL.');
  }
  const { key, value } = jsonSchemasOf(entity);
  return {
    key: await register(registry, `${topic}-key`, key),
    value: await register(registry, `${topic}-value`, value),
  };
}
