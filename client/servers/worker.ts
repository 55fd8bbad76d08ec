import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { UsageError } from '../../domain/errors';
import { withResources } from '../../workers/resources';
import { connectClient, targetAt, type TemporalTarget } from '../../workers/temporal/connection';
import { lastingAddress } from '../../workers/temporal/with-server';
import { type RunningWorker, startWorker, type WorkerOptions } from '../../workers/worker';
import type { Invocation } from '../command';

export interface WorkerFlags {
  readonly concurrency?: number;
  /** In milliseconds. */
  readonly grace: number;
  readonly healthPort?: number;
  readonly metricsPort?: number;
  readonly host: string;
}

interface Service extends Partial<WorkerOptions> {
  readonly onReady: (worker: RunningWorker) => void | Promise<void>;
  /** Rejects when there is no point in going on. */
  readonly lost?: Promise<unknown>;
}

/** Works until the command is told to stop. */
export async function serveTasks(
  { settings, signal }: Invocation,
  target: TemporalTarget,
  { onReady, lost, ...options }: Service,
): Promise<void> {
  // The client's complaint about a wrong address is the plainer one.
  await (await connectClient(target)).connection.close();
  await withResources(settings, async (resources) => {
    const running = await startWorker(resources, target, { logLevel: 'WARN', graceMs: 0, ...options });
    try {
      await onReady(running);
      if (!signal.aborted) await Promise.race([once(signal, 'abort'), running.ended, ...(lost ? [lost] : [])]);
    } finally {
      await running.stop();
    }
  });
}

async function serveHealth(running: RunningWorker, host: string, port: number): Promise<void> {
  const server = (await import('fastify')).fastify();
  server.get('/healthz', async (_request, reply) =>
    (await running.isHealthy()) ? { status: 'ok' } : reply.code(503).send({ status: 'down' }),
  );
  await server.listen({ host, port });
  const close = (): Promise<void> => server.close();
  void running.ended.then(close, close);
}

export async function worker(
  invocation: Invocation,
  { concurrency, grace, healthPort, metricsPort, host }: WorkerFlags,
): Promise<void> {
  if (concurrency === 0) throw new UsageError('--concurrency must be at least 1.');
  const address = await lastingAddress(invocation.settings.localFolder);
  if (!address)
    throw new UsageError('Set TEMPORAL_ADDRESS to the server to work for, or use `burnish dev`, which starts one.');
  const target = targetAt(address);
  const { namespace, taskQueue } = target;
  await serveTasks(invocation, target, {
    concurrency,
    graceMs: grace,
    metricsAddress: metricsPort === undefined ? undefined : `${isIPv6(host) ? `[${host}]` : host}:${metricsPort}`,
    async onReady(running) {
      if (healthPort !== undefined) await serveHealth(running, host, healthPort);
      invocation.print(
        { address, namespace, taskQueue },
        `Working on the task queue ${taskQueue} at ${address}. Ctrl-C stops.`,
      );
    },
  });
}
