import { Command, CommanderError } from 'commander';
import { productVersion } from '../adapters/build-info';
import { errorField, isInputError, messageOf } from '../domain/errors';
import { addAppleCareGenerator, addClaimsCommands } from './commands/claims';
import { addRejectsCommands } from './commands/rejects';
import { addDeliveryCommands } from './commands/deliveries';
import { addOnboardingCommands } from './commands/onboarding';
import { addReportingCommands } from './commands/reporting';
import { addCleanseCommands } from './commands/cleanse';
import { addBatchCommands } from './commands/batches';
import { addEntityCommands, addCdcGenerator } from './commands/entities';
import { addPipelineCommands, addStudyGenerator } from './commands/pipelines';
import { addServerCommands } from './commands/servers';
import { addCommonOptions, ReportedFailure } from './command';

/** Declaring a command loads nothing heavy. Its work is imported when it runs, so that `--help` is instant. */
export function createProgram(): Command {
  const program = new Command('burnish')
    .description("Turns partners' files and feeds into tables that you can trust.\nStart with: burnish demo")
    .version(productVersion())
    .showSuggestionAfterError()
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  addCommonOptions(program);
  addClaimsCommands(program);
  addRejectsCommands(program);
  addDeliveryCommands(program);
  addOnboardingCommands(program);
  addReportingCommands(program);
  addCleanseCommands(program);
  addBatchCommands(program);
  addEntityCommands(program);
  addPipelineCommands(program);
  addServerCommands(program);

  const generate = program.commandsGroup('Test data:').command('generate').description('write synthetic data');
  addAppleCareGenerator(generate);
  addCdcGenerator(generate);
  addStudyGenerator(generate);
  return program;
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
    const message = errorField(error, 'name') === 'AbortError' ? 'Stopped. Finished work is kept.' : messageOf(error);
    if (argv.includes('--json')) process.stdout.write(`${JSON.stringify({ error: message })}\n`);
    if (error instanceof CommanderError) return 2;
    process.stderr.write(
      `${process.env.BURNISH_DEBUG && !isInputError(error) && error instanceof Error ? error.stack : message}\n`,
    );
    return errorField(error, 'name') === 'UsageError' ? 2 : 1;
  }
}
