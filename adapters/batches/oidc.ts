import { createRemoteJWKSet, errors, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { z } from 'zod';
import type { Caller } from '../../domain/batches/access';
import { Refusal } from '../../domain/batches/batch';
import type { Oidc } from '../../domain/batches/settings';
import { InputError, messageOf } from '../../domain/errors';

const discoverySchema = z.object({ issuer: z.string(), jwks_uri: z.url({ protocol: /^https?$/ }) });

/** Public-key signatures only: with a shared secret, whoever can check a token can make one. */
const ALGORITHMS = ['RS', 'PS', 'ES'].flatMap((kind) => [256, 384, 512].map((bits) => kind + bits)).concat('EdDSA');
/** jose's codes for an issuer that is at fault, where the token may be good. */
const ISSUER_FAULTS = ['ERR_JOSE_GENERIC', 'ERR_JWKS_TIMEOUT', 'ERR_JWKS_INVALID'];

export type Authenticate = (authorization: string | undefined) => Promise<Caller>;

async function discoverKeys(issuer: string): Promise<JWTVerifyGetKey> {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(30_000) });
    const discovered = discoverySchema.safeParse(await response.json().catch(() => undefined)).data;
    if (!discovered) throw new Error(`it answered ${response.status}, with no issuer and jwks_uri`);
    if (discovered.issuer !== issuer) throw new Error(`it is for the issuer ${discovered.issuer}`);
    return createRemoteJWKSet(new URL(discovered.jwks_uri));
  } catch (error) {
    throw new InputError(`OIDC discovery failed at ${url}: ${messageOf(error)}.`);
  }
}

/** Finds the issuer's keys. They are fetched again when a token names a new one. */
export async function oidcAuthenticator({ issuer, audience }: Oidc): Promise<Authenticate> {
  const keys = await discoverKeys(issuer);
  return async (authorization) => {
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (!token) throw new Refusal(401, 'Authorization token validation failed: there is no bearer token');
    try {
      const options = { issuer, audience, algorithms: ALGORITHMS, requiredClaims: ['exp'] };
      const { sub, scope } = (await jwtVerify(token, keys, options)).payload;
      return { subject: typeof sub === 'string' ? sub : '', scopes: typeof scope === 'string' ? scope.split(' ') : [] };
    } catch (error) {
      if (!(error instanceof errors.JOSEError) || ISSUER_FAULTS.includes(error.code))
        throw new Refusal(500, `The issuer's keys cannot be fetched: ${messageOf(error)}`);
      throw new Refusal(401, `Authorization token validation failed: ${error.message}`);
    }
  };
}
