import { Command, CommanderError } from 'commander';
import { productVersion } from '../adapters/build-info';
import { errorField, isInputError, messageOf } from '../domain/errors';
import { addAppleCareGenerator, addClaimsCommands } from './commands/claims';
import { addDeliveryCommands } from './commands/deliveries';
import { addOnboardingCommands } from './commands/onboarding';
import { addReportingCommands } from './commands/reporting';
import { addCleanseCommands, addSampleGenerator } from './commands/cleanse';
import { addBatchCommands } from './commands/batches';
import { addEntityCommands, addCdcGenerator } from './commands/entities';
import { addPipelineCommands, addStudyGenerator } from './commands/pipelines';
import { addServerCommands } from './commands/servers';
import { addCommonOptions, ReportedFailure } from './command';
import { asSentence, HELP } from './help';
import { printable } from './text';

/** Declaring a command loads nothing heavy. Its work is imported when it runs, so that `--help` is instant. */
export function createProgram(): Command {
  const program = new Command('burnish')
    .description("Turns partners' files and feeds into tables that you can trust.\nStart with: burnish demo")
    .version(productVersion())
    .showSuggestionAfterError()
    .configureHelp(HELP)
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
  addCommonOptions(program);
  addClaimsCommands(program);
  addReportingCommands(program);
  addOnboardingCommands(program);
  addDeliveryCommands(program);
  addCleanseCommands(program);
  addBatchCommands(program);
  addEntityCommands(program);
  addPipelineCommands(program);
  addServerCommands(program);

  const generate = program
    .commandsGroup('Test data and help:')
    .command('generate')
    .description('write synthetic data for any of the jobs');
  addAppleCareGenerator(generate);
  addSampleGenerator(generate);
  addCdcGenerator(generate);
  addStudyGenerator(generate);
  return program.helpCommand('help [command]', "show a command's options");
}

function messageFor(error: unknown): string {
  if (errorField(error, 'name') === 'AbortError') return 'Stopped. Finished work is kept.';
  if (!(error instanceof CommanderError)) return messageOf(error);
  return error.code === 'commander.help' ? 'Name one of these commands.' : asSentence(error.message);
}

/** Gives the exit code: 0 done, 1 failed, 2 wrong usage. */
export async function runProgram(argv: readonly string[]): Promise<number> {
  // A reader such as `head` may close the pipe early.
  process.stdout.on('error', (error) => {
    if (errorField(error, 'code') !== 'EPIPE') throw error;
  });
  try {
    await createProgram().parseAsync(argv);
    return 0;
  } catch (error) {
    if (error instanceof ReportedFailure) return 1;
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    const message = messageFor(error);
    if (argv.includes('--json')) process.stdout.write(`${JSON.stringify({ error: message })}\n`);
    const isUsage = error instanceof CommanderError || errorField(error, 'name') === 'UsageError';
    const stack =
      process.env.BURNISH_DEBUG && !isUsage && !isInputError(error) && error instanceof Error && error.stack;
    process.stderr.write(`${(stack || message).split('\n').map(printable).join('\n')}\n`);
    return isUsage ? 2 : 1;
  }
}
