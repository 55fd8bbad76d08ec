import type { Command } from 'commander';
import { invoke, parseCount, parseFolder, withRunOptions } from '../command';
import type { GenerateStudyFlags } from '../pipelines/generate';
import type { PipelineFlags } from '../pipelines/run';

const EXAMPLE = `
Each pipeline has options of its own, which \`burnish pipeline list\` shows. For example:
  burnish pipeline run studies --from dumps --to documents --ontology hp.obo`;

export function addPipelineCommands(program: Command): void {
  const pipeline = program
    .commandsGroup('Pipelines:')
    .command('pipeline')
    .description('run your own pipelines, or build study documents');

  withRunOptions(pipeline.command('run'))
    .description('run a pipeline')
    .argument('<name>')
    .argument('[options...]', "the pipeline's own options")
    .usage('<name> [options]')
    .allowUnknownOption()
    .option('--debug-steps [folder]', "keep every step's output as JSON Lines (default: a new folder in the home)")
    .addHelpText('after', EXAMPLE)
    .action((name: string, words: string[], flags: PipelineFlags, command: Command) =>
      invoke(command, async (invocation) =>
        (await import('../pipelines/run')).runPipeline(invocation, name, words, flags),
      ),
    );

  pipeline
    .command('list')
    .description('show the pipelines and their options')
    .action((_flags: unknown, command: Command) =>
      invoke(command, async (invocation) => (await import('../pipelines/list')).listPipelines(invocation)),
    );
}

export function addStudyGenerator(generate: Command): void {
  generate
    .command('study')
    .description("a fictional study's tables, with a made-up ontology")
    .requiredOption('--to <folder>', 'where to write it', parseFolder)
    .option('--participants <count>', 'how many', parseCount, 1000)
    .option('--seed <number>', 'the same seed gives the same files', parseCount, 1)
    .action((flags: GenerateStudyFlags, command: Command) =>
      invoke(command, async (invocation) => (await import('../pipelines/generate')).generate(invocation, flags)),
    );
}
