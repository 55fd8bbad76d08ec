import type { Command } from 'commander';
import { invoke, parseCount } from '../command';
import type { DevFlags } from '../servers/dev';

export function addServerCommands(program: Command): void {
  program.commandsGroup('Servers:');

  program
    .command('dev')
    .description("run Temporal with its UI and a worker, for this home's other commands to use")
    .option('--port <number>', "Temporal's port (default: 7233, or any that is free)", parseCount)
    .option('--ui-port <number>', "the UI's port (default: 8233, or any that is free)", parseCount)
    .action((flags: DevFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../servers/dev')).dev(invocation, flags)),
    );

  program
    .command('worker')
    .description('run a worker for the Temporal server at TEMPORAL_ADDRESS')
    .action((_flags: unknown, command: Command) =>
      invoke(command, async (invocation) => (await import('../servers/worker')).worker(invocation)),
    );
}
