import type { Command } from 'commander';
import { invoke, parseDate } from '../command';
import type { CheckFlags } from '../onboarding/check';
import type { PlanFlags } from '../onboarding/plan';

export function addOnboardingCommands(program: Command): void {
  program.commandsGroup('Claims, adding a partner:');

  program
    .command('init')
    .description('write a partner and its test from sample files')
    .argument('<name>')
    .requiredOption('--from <folder>', 'the samples: a folder or a URL')
    .action((name: string, flags: { from: string }, command: Command) =>
      invoke(command, async (invocation) => (await import('../onboarding/init')).init(invocation, name, flags)),
    );

  program
    .command('check')
    .summary('try a drop without storing it')
    .description('try a drop without storing it: layout drift, rejects and how full gold would be')
    .argument('<partner>')
    .requiredOption('--from <folder>', 'the drop: a folder or a URL')
    .option('--shard <date>', 'the delivery date of files that have none in their name', parseDate)
    .action((partner: string, flags: CheckFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../onboarding/check')).check(invocation, partner, flags)),
    );

  program
    .command('plan')
    .description('show the steps of a polish, and their SQL')
    .argument('<partner>')
    .option('--step <name>', 'only this step')
    .option('--no-sql', 'only the graph')
    .option('--shard <date>', 'the last delivery that counts (default: today)', parseDate)
    .action((partner: string, flags: PlanFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../onboarding/plan')).plan(invocation, partner, flags)),
    );

  program
    .command('test')
    .description("run your partners' tests")
    .argument('[files...]', 'written for node:test (default: every *.test.ts under partners/)')
    .action((files: string[], _flags: unknown, command: Command) =>
      invoke(command, async (invocation) => (await import('../onboarding/run-tests')).runTests(invocation, files)),
    );
}
