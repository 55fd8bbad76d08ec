// A flag outranks the environment, which outranks the configuration.
import { millisecondsOf } from '../duration';
import { UsageError } from '../errors';
import { ownValue } from '../objects';
import type { BatchSettings, ManagementApiSettings } from './config';
import type { Timing } from './tracker';

type Environment = Readonly<Record<string, string | undefined>>;

export interface StreamFlags {
  readonly validator?: string;
  readonly idHeader?: string;
  readonly completionDelay?: string;
  readonly deadline?: string;
}

export interface AuthFlags {
  readonly auth: boolean;
  readonly oidcIssuer?: string;
  readonly oidcAudience?: string;
}

export interface Oidc {
  readonly issuer: string;
  readonly audience: string;
  readonly adminScope: string;
}

export type ManagementApi = ManagementApiSettings & { readonly url: string };

function milliseconds(what: string, duration: string): number {
  const found = millisecondsOf(duration);
  if (found === undefined) throw new UsageError(`The ${what} ${duration} is not a length of time such as 30s or 5m.`);
  return found;
}

function checkUrl(what: string, url: string | undefined): void {
  if (url === undefined || (/^https?:\/\/[^@/]+(\/|$)/.test(url) && URL.canParse(url))) return;
  throw new UsageError(`The ${what} must be an http or https URL, with no password in it.`);
}

export function streamSettings(
  settings: BatchSettings = {},
  topic: string,
  flags: StreamFlags,
): { validator?: string; idHeader?: string; timing: Timing } {
  const setting = (name: keyof StreamFlags): string | undefined =>
    flags[name] ?? ownValue(settings.streams ?? {}, topic)?.[name] ?? settings[name];
  const timing = {
    completionDelayMs: milliseconds('completion delay', setting('completionDelay') ?? '5m'),
    deadlineMs: milliseconds('deadline', setting('deadline') ?? '1h'),
  };
  if (timing.deadlineMs === 0) throw new UsageError('The deadline must be longer than 0.');
  return { validator: setting('validator'), idHeader: setting('idHeader'), timing };
}

/** Gives nothing only where authentication was turned off in so many words. */
export function oidcSettings({ oidc }: BatchSettings = {}, env: Environment, flags: AuthFlags): Oidc | undefined {
  if (!flags.auth) return undefined;
  const issuer = flags.oidcIssuer ?? (env.BURNISH_OIDC_ISSUER || oidc?.issuer);
  const audience = flags.oidcAudience ?? (env.BURNISH_OIDC_AUDIENCE || oidc?.audience);
  if (!issuer || !audience) {
    throw new UsageError(
      'Give --oidc-issuer and --oidc-audience, or --no-auth to let anyone who can connect do anything.',
    );
  }
  checkUrl('OIDC issuer', issuer);
  return { issuer, audience, adminScope: oidc?.adminScope || 'hri_admin' };
}

export function managementApiSettings(
  { managementApi: configured = {} }: BatchSettings = {},
  env: Environment,
  urlFlag?: string,
): ManagementApi | undefined {
  const url = urlFlag ?? (env.BURNISH_API_URL || configured.url);
  if (url === undefined) return undefined;
  const api = {
    url: url.replace(/\/+$/, ''),
    tokenUrl: env.BURNISH_API_TOKEN_URL || configured.tokenUrl,
    clientId: env.BURNISH_API_CLIENT_ID || configured.clientId,
    clientSecret: env.BURNISH_API_CLIENT_SECRET || configured.clientSecret,
    audience: env.BURNISH_API_AUDIENCE || configured.audience,
  };
  checkUrl('Management API', api.url);
  checkUrl('token URL', api.tokenUrl);
  if (new Set([api.tokenUrl, api.clientId, api.clientSecret].map(Boolean)).size > 1)
    throw new UsageError("The Management API's tokenUrl, clientId and clientSecret are set together or not at all.");
  return api;
}
