import type { Command } from 'commander';
import type { RejectsFlags } from '../claims/rejects';
import { invoke, parseDate, withPlaceOptions } from '../command';

export function addRejectsCommands(program: Command): void {
  withPlaceOptions(program.command('rejects'))
    .description('count the rejected records by reason, or export them')
    .argument('<partner>')
    .option('--layout <name>', 'only those of this layout')
    .option('--shard <date>', 'only those of this delivery', parseDate)
    .option('--csv <file>', 'write them, with their raw text, to a path or URL as CSV that is safe in a spreadsheet')
    .action((partner: string, flags: RejectsFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../claims/rejects')).rejects(invocation, partner, flags)),
    );
}
