import { writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { WorkflowHandle } from '@temporalio/client';
import { historyToJSON } from '@temporalio/common/lib/proto-utils';
import { findTemporalBinary } from '../../workers/temporal/binary';
import { connectClient, targetAt } from '../../workers/temporal/connection';
import { startDevServer } from '../../workers/temporal/dev-server';
import { type CommandOptions, startBurnish } from './command';
import { ROOT, tempFolder } from './folders';

/** A real Temporal server on a free port. Give `env` to a command to have it use this one. */
export async function startTemporal() {
  const binary = await findTemporalBinary((line) => process.stderr.write(`${line}\n`));
  const server = await startDevServer({ binary, databaseFile: join(tempFolder(), 'server.db') });
  const target = targetAt(server.address);
  const client = await connectClient(target);
  const env = { TEMPORAL_ADDRESS: server.address };
  return {
    ...target,
    client,
    env,
    /** A `burnish worker` process, once it is ready. */
    async startWorker(options: CommandOptions, flags: string[] = []) {
      const worker = startBurnish(['worker', ...flags], { ...options, env: { ...env, ...options.env } });
      await worker.firstLine();
      return worker;
    },
    async stop() {
      await client.connection.close();
      await server.stop();
    },
  };
}

export const HISTORIES = join(ROOT, 'test/fixtures/histories');

/**
 * With BURNISH_RECORD_HISTORIES=1, keeps a run's history for the replay test. One that is there already is never
 * replaced: users may have such a run open, and every later release must be able to go on with it.
 */
export async function recordHistory(handle: WorkflowHandle, name: string) {
  if (!process.env.BURNISH_RECORD_HISTORIES) return;
  const history = historyToJSON(await handle.fetchHistory())
    .replaceAll(`@${hostname()}`, '@worker')
    .replaceAll(ROOT, '.');
  try {
    const saved = JSON.stringify({ workflowId: handle.workflowId, history: JSON.parse(history) });
    writeFileSync(join(HISTORIES, `${name}.json`), `${saved}\n`, { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}
