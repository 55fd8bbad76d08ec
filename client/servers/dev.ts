import { InputError } from '../../domain/errors';
import { targetAt } from '../../workers/temporal/connection';
import { freePort } from '../../workers/temporal/dev-server';
import { homeServer } from '../../workers/temporal/home-server';
import { SERVER_STOPPED } from '../../workers/temporal/with-server';
import type { Invocation } from '../command';
import { serveTasks } from './worker';

export interface DevFlags {
  readonly port?: number;
  readonly uiPort?: number;
}

async function portFor(asked: number | undefined, usual: number): Promise<number> {
  const port = await freePort(asked ?? usual);
  if (asked && port !== asked) throw new InputError(`Port ${asked} is in use.`);
  return port;
}

export async function dev(invocation: Invocation, flags: DevFlags): Promise<void> {
  const { settings, signal, say } = invocation;
  const ports = { port: await portFor(flags.port, 7233), uiPort: await portFor(flags.uiPort, 8233) };
  const server = await homeServer({ ...ports, localFolder: settings.localFolder, share: true, signal, say });
  if ('shared' in server) {
    const { uiUrl, address } = server.shared;
    throw new InputError(`This home's server is already running, under dev, serve or validate: ${uiUrl ?? address}`);
  }

  const { address, uiUrl, ended } = server.own;
  const target = targetAt(address);
  const form = new URLSearchParams({
    workflowId: 'polish-applecare',
    taskQueue: target.taskQueue,
    workflowType: 'polish',
  });
  const startUrl = `${uiUrl}/namespaces/${target.namespace}/workflows/start-workflow?${form.toString()}`;
  const text = [
    `Temporal is at ${address}, with a worker on the task queue ${target.taskQueue}. Ctrl-C stops both.`,
    `UI: ${uiUrl}`,
    `To start a polish there, with the input {"partner":"applecare"}: ${startUrl}`,
  ];
  const lost = ended.then(() => Promise.reject(new InputError(SERVER_STOPPED)));
  lost.catch(() => undefined);
  try {
    const announce = (): void =>
      invocation.print({ address, uiUrl, startUrl, taskQueue: target.taskQueue }, text.join('\n'));
    await serveTasks(invocation, target, { onReady: announce, lost });
  } finally {
    await server.own.stop();
  }
}
