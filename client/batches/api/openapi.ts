import { z } from 'zod';
import { groupBy } from '../../../domain/objects';
import { ADMIN_ROUTES } from './admin-routes';
import { BATCH_ROUTES } from './batch-routes';
import { NOTHING, type Route } from './route';

export const PREFIX = '/hri';
export const ROUTES: readonly Route[] = [...ADMIN_ROUTES, ...BATCH_ROUTES];

const errorSchema = z.object({ errorEventId: z.string().describe('The X-Request-Id.'), errorDescription: z.string() });

function jsonSchemaOf(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: 'input' });
  return rest;
}

const contentOf = (schema: object): object => ({ content: { 'application/json': { schema } } });
const refusal = (description: string): object => ({
  description,
  ...contentOf({ $ref: '#/components/schemas/Error' }),
});

function parametersOf(place: 'path' | 'query', schema: z.ZodType): object[] {
  const properties = Object.entries(jsonSchemaOf(schema).properties ?? {});
  return properties.map(([name, own]) => ({ name, in: place, required: place === 'path', schema: own }));
}

function operationOf({ operationId, summary, needs, path, query, body, success, refusals }: Route): object {
  const descriptions = {
    400: 'The request is wrong.',
    401: 'The token is missing, is not valid, or does not allow this.',
    500: 'The home, Kafka or Temporal is at fault.',
    ...refusals,
  };
  const requestBody = { required: !body.safeParse({}).success, ...contentOf(jsonSchemaOf(body)) };
  return {
    operationId,
    summary,
    description: needs === 'admin' ? 'Needs the admin scope.' : 'Needs the scope tenant_{tenantId}, and a role.',
    parameters: [...parametersOf('path', path), ...parametersOf('query', query)],
    ...(body !== NOTHING && { requestBody }),
    responses: {
      [success.status]: { description: 'Done.', ...(success.body && contentOf(jsonSchemaOf(success.body))) },
      ...Object.fromEntries(Object.entries(descriptions).map(([status, text]) => [status, refusal(text)])),
    },
  };
}

function openOperation(operationId: string, summary: string, more: object = {}): object {
  return { get: { operationId, summary, security: [], responses: { 200: { description: 'Yes.' }, ...more } } };
}

/** Made from the same descriptions that check the requests. `docs/openapi.json` is a copy. */
export function openApiDocument(): object {
  const paths = Array.from(
    groupBy(ROUTES, ({ url }) => PREFIX + url),
    ([url, routes]) => {
      return [
        url,
        Object.fromEntries(routes.map((route) => [route.method.toLowerCase(), operationOf(route)])),
      ] as const;
    },
  );
  return {
    openapi: '3.1.0',
    info: { title: 'Burnish Management API', version: '1', description: 'For the clients of Alvearie HRI 3.2.' },
    security: [{ bearer: [] }],
    paths: {
      '/alive': openOperation('alive', 'Is the process running?'),
      [`${PREFIX}/healthcheck`]: openOperation('healthcheck', 'Do the home, Kafka and Temporal answer?', {
        503: refusal('One of them does not.'),
      }),
      ...Object.fromEntries(paths),
    },
    components: {
      schemas: { Error: jsonSchemaOf(errorSchema) },
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
    },
  };
}
