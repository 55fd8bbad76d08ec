import { Client, Connection } from '@temporalio/client';
import { InputError } from '../../domain/errors';

/** How to reach a Temporal server. */
export interface TemporalTarget {
  readonly address: string;
  readonly namespace: string;
  readonly taskQueue: string;
}

export function configuredAddress(): string | undefined {
  return process.env.TEMPORAL_ADDRESS || undefined;
}

/** A server that Burnish started has only the default namespace. */
export function targetAt(address: string): TemporalTarget {
  const namespace = (address === configuredAddress() && process.env.TEMPORAL_NAMESPACE) || 'default';
  return { address, namespace, taskQueue: process.env.TEMPORAL_TASK_QUEUE || 'burnish' };
}

export async function connectClient({ address, namespace }: TemporalTarget): Promise<Client> {
  try {
    return new Client({ connection: await Connection.connect({ address }), namespace });
  } catch {
    throw new InputError(
      `Temporal does not answer at ${address}. Unset TEMPORAL_ADDRESS to have Burnish start its own.`,
    );
  }
}
