import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { exportJWK, generateKeyPair, type JWTPayload, SignJWT } from 'jose';

export const AUDIENCE = 'hri';

/** An OIDC issuer on loopback, with discovery, keys and the client-credentials grant. */
export async function startIssuer() {
  const { publicKey, privateKey } = await generateKeyPair('RS256');
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const claimsOf = (scope: string, more: JWTPayload = {}) => ({
    iss: url,
    aud: AUDIENCE,
    sub: 'acme',
    exp: Math.floor(Date.now() / 1000) + 3600,
    scope,
    ...more,
  });
  const token = (scope: string, more?: JWTPayload, key = privateKey) =>
    new SignJWT(claimsOf(scope, more)).setProtectedHeader({ alg: 'RS256', kid: 'one' }).sign(key);

  server.on('request', async (request, response) => {
    const answer = (body: object) => response.setHeader('content-type', 'application/json').end(JSON.stringify(body));
    if (request.url === '/keys') return answer({ keys: [{ ...(await exportJWK(publicKey)), kid: 'one' }] });
    if (request.url !== '/token') return answer({ issuer: url, jwks_uri: `${url}/keys` });
    if (request.headers.authorization !== `Basic ${btoa('validator:secret')}`) return response.writeHead(401).end();
    const form = new URLSearchParams(await text(request));
    answer({ access_token: await token(form.get('scope')!, { aud: form.get('audience')! }), expires_in: 3600 });
  });
  return { url, claimsOf, token, stop: () => void server.close().closeAllConnections() };
}
