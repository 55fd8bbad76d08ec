import { randomUUID } from 'node:crypto';
import Fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import type { Authenticate } from '../../../adapters/batches/oidc';
import { ANYONE, type Caller, requireScope, requireTenant } from '../../../domain/batches/access';
import { Refusal } from '../../../domain/batches/batch';
import { errorField, messageOf } from '../../../domain/errors';
import { printable } from '../../text';
import { openApiDocument, PREFIX, ROUTES } from './openapi';
import { NOTHING, type Route, type Services } from './route';

export interface ApiOptions {
  readonly services: Services;
  /** Left out where authentication is off. */
  readonly auth?: { readonly authenticate: Authenticate; readonly adminScope: string };
  /** By name, whether each thing that the API rests on answers. */
  readonly health: Readonly<Record<string, () => Promise<unknown>>>;
  readonly say: (line: string) => void;
}

/** A batch is also a Kafka message, which must fit a broker's usual limit of 1 MB. */
const BODY_LIMIT_BYTES = 400_000;

/** As in HRI, a field that is null counts as left out. */
function fieldsOf(text: unknown): object {
  if (typeof text !== 'string' || text.trim() === '') return {};
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    throw new Refusal(400, 'unable to parse request body: it is not JSON');
  }
  if (typeof body !== 'object' || Array.isArray(body)) throw new Refusal(400, 'the request body must be a JSON object');
  return Object.fromEntries(Object.entries(body ?? {}).filter(([, value]) => value !== null));
}

function refuse(reply: FastifyReply, status: number, errorDescription: string): void {
  const errorEventId = reply.request.id;
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  reply.code(status).header('x-request-id', errorEventId).send({ errorEventId, errorDescription });
}

export function createApi({ services, auth, health, say }: ApiOptions): FastifyInstance {
  const api = Fastify({
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 1000 },
    bodyLimit: BODY_LIMIT_BYTES,
    requestTimeout: 60_000,
    requestIdHeader: 'x-request-id',
    genReqId: () => randomUUID(),
    frameworkErrors: (_error, _request, reply) => refuse(reply, 400, 'The URL cannot be read'),
  });
  // No other type is read, so that a web page cannot post a form to a server that runs without authentication.
  api.removeAllContentTypeParsers();
  api.addContentTypeParser('application/json', { parseAs: 'string' }, (_request, text, done) => done(null, text));
  api.addContentTypeParser('*', { parseAs: 'string' }, (_request, text, done) =>
    done(text === '' ? null : new Refusal(400, 'The request body must have the Content-Type application/json')),
  );
  api.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id);
    done();
  });
  api.setNotFoundHandler((_request, reply) => refuse(reply, 404, 'There is no such route'));
  api.setErrorHandler((error, request, reply) => {
    const isBadRequest = errorField(error, 'code')?.startsWith('FST_ERR_CTP');
    const status = error instanceof Refusal ? error.status : isBadRequest ? 400 : 500;
    if (status === 500) say(printable(`Request ${request.id} failed: ${messageOf(error)}`));
    const isTold = error instanceof Refusal || isBadRequest;
    refuse(reply, status, isTold ? messageOf(error) : "The request failed. The server's log says why, under this id.");
  });

  api.get('/alive', () => 'yes');
  api.get('/openapi.json', () => openApiDocument());
  api.get(`${PREFIX}/healthcheck`, async (_request, reply) => {
    const checks = Object.entries(health).map(async ([name, check]) =>
      (await check().catch(() => false)) ? [] : name,
    );
    const down = (await Promise.all(checks)).flat();
    if (down.length > 0)
      throw new Refusal(503, `HRI Service Temporarily Unavailable: no answer from ${down.join(', ')}`);
    return reply.send();
  });

  const admit = async ({ needs }: Route, authorization?: string, tenantId = ''): Promise<Caller> => {
    if (!auth) return ANYONE;
    const caller = await auth.authenticate(authorization);
    if (needs === 'admin') requireScope(caller, auth.adminScope);
    else requireTenant(caller, tenantId);
    return caller;
  };
  for (const route of ROUTES) {
    api.route({
      method: route.method,
      url: PREFIX + route.url.replace(/\{(\w+)\}/g, ':$1'),
      async handler({ params, query, body, headers }, reply) {
        const fields = route.body === NOTHING ? {} : fieldsOf(body);
        const { tenantId, run } = route.accept({ path: params, query, body: fields });
        const answer = await run(await admit(route, headers.authorization, tenantId), services);
        return reply.code(route.success.status).send(answer);
      },
    });
  }
  return api;
}
