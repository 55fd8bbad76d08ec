import { type Command, Option } from 'commander';
import type { PruneOptions } from '../../activities/claims/prune';
import { durationOption, envOption, invoke, parseCount, withPlaceOptions } from '../command';
import type { RollbackFlags } from '../deliveries/rollback';
import type { ScheduleFlags } from '../deliveries/schedule';
import type { StatusFlags } from '../deliveries/status';

export function addDeliveryCommands(program: Command): void {
  program.commandsGroup('Claims, month after month:');

  withPlaceOptions(program.command('status'))
    .description('show deliveries, runs and releases')
    .argument('[partner]')
    .option('--runs <count>', 'how many of the latest runs to show', parseCount, 10)
    .action((partner: string | undefined, flags: StatusFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../deliveries/status')).status(invocation, partner, flags)),
    );

  withPlaceOptions(program.command('rollback'))
    .description('make an earlier release the current one')
    .argument('<partner>')
    .option('--to <release>', 'its number (default: the one before)', parseCount)
    .action((partner: string, flags: RollbackFlags, command: Command) =>
      invoke(command, async (invocation) =>
        (await import('../deliveries/rollback')).rollback(invocation, partner, flags),
      ),
    );

  program
    .command('prune')
    .description('remove old releases and unused tables')
    .argument('[name]', 'a partner or a pipeline (default: all of them)')
    .option('--keep <count>', "how many of each project's newest releases stay", parseCount, 3)
    .option('--dry-run', 'only say what would be removed')
    .option('--force', 'take runs that have not ended for dead')
    .action((name: string | undefined, flags: PruneOptions, command: Command) =>
      invoke(command, async (invocation) => (await import('../deliveries/prune')).prune(invocation, name, flags)),
    );

  program
    .command('schedule')
    .description('pick up new deliveries at set times')
    .argument('<partner>')
    .option('--from <folder>', 'the drop: a folder or a URL')
    .option('--cron <line>', 'when, such as "0 6 * * *"')
    .option('--time-zone <name>', 'of the cron line, such as America/New_York', 'UTC')
    .addOption(
      durationOption('--settle <time>', 'leave a delivery for next time if a file changed this recently', '5m'),
    )
    .addOption(envOption())
    .addOption(new Option('--remove', "remove the partner's schedule").conflicts(['from', 'cron']))
    .action((partner: string, flags: ScheduleFlags, command: Command) =>
      invoke(command, async (invocation) =>
        (await import('../deliveries/schedule')).schedule(invocation, partner, flags),
      ),
    );
}
