import type { Command } from 'commander';
import { durationOption, invoke, parseCount } from '../command';
import type { CodecFlags } from '../servers/codec-server';
import type { DevFlags } from '../servers/dev';
import type { WorkerFlags } from '../servers/worker';

export function addServerCommands(program: Command): void {
  program.commandsGroup('Servers:');

  program
    .command('dev')
    .summary('run Temporal with its UI, and a worker')
    .description("run Temporal with its UI and a worker, for this home's other commands to use")
    .option('--port <number>', "Temporal's port (default: 7233, or any that is free)", parseCount)
    .option('--ui-port <number>', "the UI's port (default: 8233, or any that is free)", parseCount)
    .action((flags: DevFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../servers/dev')).dev(invocation, flags)),
    );

  program
    .command('worker')
    .description('run a worker for the server at TEMPORAL_ADDRESS')
    .option('--concurrency <count>', 'steps at once (default: 3)', parseCount)
    .addOption(durationOption('--grace <time>', 'how long running steps may go on after SIGTERM', '20s'))
    .option('--health-port <number>', 'answer GET /healthz on this port', parseCount)
    .option('--metrics-port <number>', 'offer Prometheus metrics at /metrics on this port', parseCount)
    .option('--host <address>', 'where those two listen', '127.0.0.1')
    .action((flags: WorkerFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../servers/worker')).worker(invocation, flags)),
    );

  program
    .command('codec-server')
    .summary("let Temporal's UI show encrypted payloads")
    .description("let Temporal's UI show encrypted payloads to those who have the token")
    .option('--port <number>', 'the port', parseCount, 8888)
    .option('--host <address>', 'where to listen', '127.0.0.1')
    .option('--origin <url...>', 'the UIs that may call it', ['http://127.0.0.1:8233', 'http://localhost:8233'])
    .action((flags: CodecFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../servers/codec-server')).codecServer(invocation, flags)),
    );
}
