// Lets Temporal's UI show encrypted payloads. Whoever can call it can read them all, so every call needs the token.
import { createHash, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { fastify, type FastifyInstance } from 'fastify';
import { z } from 'zod';
import { messageOf, UsageError } from '../../domain/errors';
import {
  configuredCodec,
  type EncryptionCodec,
  jsonPayloadSchema,
  payloadFromJson,
  payloadToJson,
} from '../../workers/encryption/codec';
import type { Invocation } from '../command';

export interface CodecFlags {
  readonly host: string;
  readonly port: number;
  readonly origin: readonly string[];
}

const MIN_TOKEN_LENGTH = 24;
const bodySchema = z.object({ payloads: z.array(jsonPayloadSchema) });
const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

function createCodecServer(codec: EncryptionCodec, token: string, origins: readonly string[]): FastifyInstance {
  const server = fastify({ bodyLimit: 8 * 2 ** 20, routerOptions: { maxParamLength: 1000 } });
  const isToken = (given: string | undefined): boolean => timingSafeEqual(digest(given ?? ''), digest(token));

  server.addHook('onRequest', async (request, reply) => {
    const { origin } = request.headers;
    if (origin === undefined) return;
    if (!origins.includes(origin))
      return reply.code(403).send({ error: 'This origin is not allowed. Name it with --origin.' });
    reply.headers({
      'access-control-allow-origin': origin,
      'access-control-allow-methods': 'POST',
      'access-control-allow-headers': 'authorization, authorization-extras, content-type, x-namespace',
    });
  });
  server.options('/*', (_request, reply) => reply.code(204).send());

  for (const action of ['encode', 'decode'] as const) {
    // A UI that has no sign-in cannot send a header, so the token may also be the first part of the path.
    for (const path of [`/${action}`, `/:token/${action}`]) {
      server.post<{ Params: { token?: string } }>(path, async (request, reply) => {
        const bearer = /^Bearer (.+)$/.exec(request.headers.authorization ?? '')?.[1];
        if (!isToken(request.params.token ?? bearer))
          return reply.code(401).send({ error: 'The token is missing or wrong.' });
        const body = bodySchema.safeParse(request.body);
        if (!body.success) return reply.code(400).send({ error: 'The body must be {"payloads": [...]}.' });
        try {
          return { payloads: (await codec[action](body.data.payloads.map(payloadFromJson))).map(payloadToJson) };
        } catch (error) {
          return reply.code(400).send({ error: messageOf(error) });
        }
      });
    }
  }
  return server;
}

export async function codecServer({ signal, print }: Invocation, { host, port, origin }: CodecFlags): Promise<void> {
  const codec = configuredCodec();
  const token = process.env.BURNISH_CODEC_TOKEN ?? '';
  if (!codec) throw new UsageError('Set BURNISH_ENCRYPTION_KEYS to the keys that the workers have.');
  if (token.length < MIN_TOKEN_LENGTH) {
    throw new UsageError(
      `Set BURNISH_CODEC_TOKEN to a secret of at least ${MIN_TOKEN_LENGTH} characters: openssl rand -hex 24`,
    );
  }
  const server = createCodecServer(codec, token, origin);
  const url = await server.listen({ host, port });
  print({ url }, `In the Temporal UI, set your browser's codec server to ${url}/<BURNISH_CODEC_TOKEN>. Ctrl-C stops.`);
  if (!signal.aborted) await once(signal, 'abort');
  await server.close();
}
