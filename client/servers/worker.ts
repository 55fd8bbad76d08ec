import { once } from 'node:events';
import { UsageError } from '../../domain/errors';
import { withResources } from '../../workers/resources';
import { configuredAddress, connectClient, targetAt, type TemporalTarget } from '../../workers/temporal/connection';
import { runningDevServer } from '../../workers/temporal/home-server';
import { startWorker } from '../../workers/worker';
import type { Invocation } from '../command';

const GRACE_MS = 20_000;

/** Works until the command is told to stop, or until `lost` settles. */
export async function serveTasks(
  { settings, signal }: Invocation,
  target: TemporalTarget,
  onReady: () => void,
  lost?: Promise<unknown>,
): Promise<void> {
  await (await connectClient(target)).connection.close();
  await withResources(settings, async (resources) => {
    const running = await startWorker(resources, target, { logLevel: 'WARN', graceMs: GRACE_MS });
    onReady();
    try {
      if (!signal.aborted) await Promise.race([once(signal, 'abort'), running.ended, ...(lost ? [lost] : [])]);
    } finally {
      await running.stop();
    }
  });
}

export async function worker(invocation: Invocation): Promise<void> {
  const address = configuredAddress() ?? (await runningDevServer(invocation.settings.localFolder))?.address;
  if (!address)
    throw new UsageError('Set TEMPORAL_ADDRESS to the server to work for, or use `burnish dev`, which starts one.');
  const target = targetAt(address);
  const { namespace, taskQueue } = target;
  await serveTasks(invocation, target, () =>
    invocation.print(
      { address, namespace, taskQueue },
      `Working on the task queue ${taskQueue} at ${address}. Ctrl-C stops.`,
    ),
  );
}
