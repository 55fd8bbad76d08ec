import { readFileSync } from 'node:fs';
import { Client, Connection, type TLSConfig } from '@temporalio/client';
import { InputError, messageOf, UsageError } from '../../domain/errors';
import { encryptingConverter } from '../encryption/data-converter';

/** How to reach a Temporal server. */
export interface TemporalTarget {
  readonly address: string;
  readonly namespace: string;
  readonly taskQueue: string;
  readonly apiKey?: string;
  readonly tls?: TLSConfig | false;
}

const setting = (name: string): string | undefined => process.env[`TEMPORAL_${name}`] || undefined;

export const configuredAddress = (): string | undefined => setting('ADDRESS');

function fileSetting(name: string): Buffer | undefined {
  const path = setting(name);
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw new UsageError(`TEMPORAL_${name}: ${messageOf(error)}`);
  }
}

/** The variables are those of Temporal's own tools. Any of them, or an API key, turns TLS on. */
function configuredTls(): TLSConfig | false {
  const [crt, key] = [fileSetting('TLS_CLIENT_CERT_PATH'), fileSetting('TLS_CLIENT_KEY_PATH')];
  if (!crt !== !key) throw new UsageError('Set both TEMPORAL_TLS_CLIENT_CERT_PATH and TEMPORAL_TLS_CLIENT_KEY_PATH.');
  const tls = {
    clientCertPair: crt && key && { crt, key },
    serverRootCACertificate: fileSetting('TLS_SERVER_CA_CERT_PATH'),
    serverNameOverride: setting('TLS_SERVER_NAME'),
  };
  const isImplied = setting('API_KEY') !== undefined || Object.values(tls).some(Boolean);
  return /^(true|1)$/i.test(setting('TLS') ?? String(isImplied)) && tls;
}

/** A server that Burnish started has only the default namespace, and takes no credentials. */
export function targetAt(address: string): TemporalTarget {
  const local = { address, namespace: 'default', taskQueue: setting('TASK_QUEUE') ?? 'burnish' };
  if (address !== configuredAddress()) return local;
  return {
    ...local,
    namespace: setting('NAMESPACE') ?? local.namespace,
    apiKey: setting('API_KEY'),
    tls: configuredTls(),
  };
}

export async function connectClient({ address, namespace, apiKey, tls }: TemporalTarget): Promise<Client> {
  const dataConverter = encryptingConverter();
  try {
    // Temporal Cloud routes a call that has an API key by this header.
    const connection = await Connection.connect({
      address,
      apiKey,
      tls,
      metadata: { 'temporal-namespace': namespace },
    });
    return new Client({ connection, namespace, dataConverter });
  } catch (error) {
    throw new InputError(
      `Temporal at ${address} cannot be used: ${messageOf(error)}. Check the TEMPORAL_ variables, or unset TEMPORAL_ADDRESS to have Burnish start its own.`,
    );
  }
}
