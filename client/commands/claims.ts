import type { Command } from 'commander';
import { envOption, invoke, parseCount, parseDate, parseFolder, withPlaceOptions, withRunOptions } from '../command';
import type { GenerateFlags } from '../claims/generate';
import type { QueryFlags } from '../claims/query';
import type { RejectsFlags } from '../claims/rejects';
import type { LoadFlags, PolishFlags } from '../claims/run';

function partnerJob(program: Command, name: string, description: string): Command {
  const command = program.command(name).description(description).argument('<partner>').addOption(envOption());
  return withRunOptions(command).option(
    '--destination-project <name>',
    "write to this project, not to the partner's own",
  );
}

function withDropOptions(command: Command): Command {
  return command
    .requiredOption('--from <folder>', 'the drop: a folder or a URL')
    .option('--shard <date>', 'the delivery date of files that have none in their name', parseDate)
    .option('--allow-partial', 'load the files that are whole, even if their delivery is not');
}

export function addClaimsCommands(program: Command): void {
  program.commandsGroup("Claims, from a payer's raw files to gold:");

  program
    .command('demo')
    .description('take a synthetic payer from raw files to gold')
    .option('--direct', 'run the same steps without Temporal')
    .action((flags: { direct?: boolean }, command: Command) =>
      invoke(command, async (invocation) => (await import('../claims/demo')).demo(invocation, flags)),
    );

  withDropOptions(partnerJob(program, 'run', 'load what is new in a drop, then polish')).action(
    (partner: string, flags: LoadFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../claims/run')).run(invocation, partner, flags)),
  );

  withDropOptions(partnerJob(program, 'start-load', 'load raw files to silver')).action(
    (partner: string, flags: LoadFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../claims/run')).startLoad(invocation, partner, flags)),
  );

  partnerJob(program, 'start-polish', 'build gold from silver and publish it')
    .option('--shard <date>', 'the last delivery that counts (default: the newest)', parseDate)
    .action((partner: string, flags: PolishFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../claims/run')).startPolish(invocation, partner, flags)),
    );

  withPlaceOptions(program.command('query'))
    .description('read gold, silver.<layout> and rejects with SQL')
    .argument('<partner>')
    .argument('<sql>')
    .action((partner: string, sql: string, flags: QueryFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../claims/query')).query(invocation, partner, sql, flags)),
    );

  withPlaceOptions(program.command('rejects'))
    .description('count rejected records by reason, or export them')
    .argument('<partner>')
    .option('--layout <name>', 'only those of this layout')
    .option('--shard <date>', 'only those of this delivery', parseDate)
    .option('--to <file>', 'write them with their raw text, to a .csv, .parquet or .jsonl path or URL')
    .action((partner: string, flags: RejectsFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../claims/rejects')).rejects(invocation, partner, flags)),
    );

  program
    .command('members')
    .description("tie partners' members to your patients")
    .command('import')
    .description('add or change entries from a file with partner, partner_member_id and patient_id')
    .argument('<file>')
    .action((file: string, _flags: unknown, command: Command) =>
      invoke(command, async (invocation) => (await import('../claims/members')).importMembersCommand(invocation, file)),
    );
}

export function addAppleCareGenerator(generate: Command): void {
  generate
    .command('applecare')
    .description("a fictional payer's drop")
    .requiredOption('--to <folder>', 'where to write it', parseFolder)
    .option('--lines <count>', 'claim lines in all', parseCount, 10_000)
    .option('--deliveries <count>', 'monthly deliveries; later ones adjust, reverse and repeat claims', parseCount, 1)
    .option('--seed <number>', 'the same seed gives the same files', parseCount, 1)
    .action((flags: GenerateFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../claims/generate')).generate(invocation, flags)),
    );
}
