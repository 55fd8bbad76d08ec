import type { Command } from 'commander';
import type { CheckRequest } from '../../activities/cleanse/check-load';
import type { LoadFlags } from '../cleanse/activities';
import type { CleanseFlags } from '../cleanse/cleanse';
import { invoke, parseDate, parseFolder, withRunOptions } from '../command';

function withBatchFilters(command: Command): Command {
  return command
    .option('--customer <name>', "only this customer's batches")
    .option('--source <name>', "only this source's")
    .option('--format <name>', 'only those in this layout variant')
    .option('--batch <id>', 'only those with this id');
}

export function addCleanseCommands(program: Command): void {
  program.commandsGroup('Lists and logs about people:');

  program
    .command('sources')
    .description("list the sources, or one source's columns")
    .argument('[source]')
    .action((source: string | undefined, _flags: unknown, command: Command) =>
      invoke(command, async (invocation) => (await import('../cleanse/sources')).sources(invocation, source)),
    );

  withRunOptions(
    program
      .command('cleanse')
      .summary('clean one batch of a source')
      .description('clean one batch of a source and map it to the activity model')
      .argument('<source>', 'see: burnish sources')
      .requiredOption('--customer <name>', 'whose batch it is')
      .requiredOption('--batch <id>', 'names the output; running it again replaces that')
      .requiredOption('--from <url>', 'the raw files: a folder, a file, s3:// or gs://')
      .requiredOption('--to <url>', 'where the output goes: a folder, s3:// or gs://')
      .option('--format <name>', 'the layout variant (default: standard)')
      .option(
        '--batch-date <date>',
        'when the batch was issued, which orders batches (default: a date in its id)',
        parseDate,
      ),
  ).action((source: string, flags: CleanseFlags, command: Command) =>
    invoke(command, async (invocation) => (await import('../cleanse/cleanse')).cleanse(invocation, source, flags)),
  );

  withRunOptions(
    withBatchFilters(
      program
        .command('load-activities')
        .description('load cleansed batches into the activity table')
        .requiredOption('--from <url>', 'the --to of burnish cleanse')
        .option('--reload', 'store batches anew even if they have not changed'),
    ),
  ).action((flags: LoadFlags, command: Command) =>
    invoke(command, async (invocation) => (await import('../cleanse/activities')).load(invocation, flags)),
  );

  withBatchFilters(
    program
      .command('load-check')
      .summary('compare warehouse, Parquet and .done counts')
      .description("compare each batch's warehouse, Parquet and .done counts; exit 1 on a difference")
      .option('--from <url>', 'the --to of burnish cleanse (default: wherever the loaded batches came from)')
      .option('--done <url>', 'where the .done files are, if they have been moved'),
  ).action((flags: CheckRequest, command: Command) =>
    invoke(command, async (invocation) => (await import('../cleanse/activities')).check(invocation, flags)),
  );

  program
    .command('query-activities')
    .summary('read the loaded activities with SQL')
    .description('read activity, contactable_person and activity_history')
    .argument('<sql>')
    .action((sql: string, _flags: unknown, command: Command) =>
      invoke(command, async (invocation) => (await import('../cleanse/activities')).query(invocation, sql)),
    );
}

export function addSampleGenerator(generate: Command): void {
  generate
    .command('sample')
    .description("a few rows of a cleanse job's source")
    .argument('<source>', 'see: burnish sources')
    .requiredOption('--to <folder>', 'where to write its files', parseFolder)
    .action((source: string, { to }: { to: string }, command: Command) =>
      invoke(command, async (invocation) => (await import('../cleanse/sources')).writeSample(invocation, source, to)),
    );
}
