import { type Command, Option } from 'commander';
import { invoke, parseCount, withRunOptions } from '../command';
import type { CdcFlags } from '../entities/cdc';
import type { GenerateFlags } from '../entities/generate';
import type { ShowFlags } from '../entities/show';

export function addEntityCommands(program: Command): void {
  program.commandsGroup('Change data capture:');

  withRunOptions(program.command('cdc'))
    .description('keep an entity current from change events')
    .argument('<entity>', 'member, provider or one of your own')
    .requiredOption('--from <source>', 'a file, a folder or kafka://host:port/topic')
    .option(
      '--to <sink>',
      'also write to kafka://host:port/topic, mongodb://host/database or member-index:<partner>; repeatable',
      (sink: string, earlier: string[] = []) => [...earlier, sink],
    )
    .option('--once', 'stop at the end of a topic')
    .option('--reset', 'forget the stored entities and checkpoints first')
    .option('--batch-size <count>', 'the most events between two checkpoints (default: 50,000)', parseCount)
    .option('--schema-registry <url>', "write to Kafka in this registry's framing")
    .action((entity: string, flags: CdcFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../entities/cdc')).cdc(invocation, entity, flags)),
    );

  program
    .command('entities')
    .description('print the current entities, or their errors')
    .argument('[entity]', 'without one, list the entities that there are')
    .option('--errors', 'the error sink instead, with the raw events')
    .option('--to <file>', 'write a .parquet, .csv or .jsonl table instead')
    .action((entity: string | undefined, flags: ShowFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../entities/show')).show(invocation, entity, flags)),
    );

  program
    .command('query-entities')
    .summary('read the entities with SQL')
    .description('read every <entity>_dimension and <entity>_errors')
    .argument('<sql>')
    .action((sql: string, _flags: unknown, command: Command) =>
      invoke(command, async (invocation) => (await import('../entities/show')).query(invocation, sql)),
    );
}

export function addCdcGenerator(generate: Command): void {
  generate
    .command('cdc')
    .description('change events for members or providers')
    .requiredOption('--to <target>', 'a file, or kafka://host:port/topic')
    .addOption(new Option('--entity <name>', 'what they are about').choices(['member', 'provider']).default('member'))
    .addOption(
      new Option('--envelope <name>', 'their form').choices(['debezium', 'qlik', 'string']).default('debezium'),
    )
    .option('--events <count>', 'how many', parseCount, 1000)
    .option('--keys <count>', 'how many ids they are spread over (default: a quarter of the events)', parseCount)
    .option('--seed <number>', 'the same seed gives the same events', parseCount, 1)
    .action((flags: GenerateFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../entities/generate')).generate(invocation, flags)),
    );
}
