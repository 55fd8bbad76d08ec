import { pipelinesOf } from '../../activities/pipelines/registry';
import { flagOf, type Pipeline, type PipelineOption } from '../../domain/pipeline/pipeline';
import type { Invocation } from '../command';
import { printable } from '../text';

function describeOption(option: PipelineOption): string {
  if (option.default !== undefined) return `${option.description} (default: ${option.default})`;
  return option.optional ? `${option.description} (optional)` : option.description;
}

function linesOf({ name, description, options = {} }: Omit<Pipeline, 'flow'>): string[] {
  const width = Math.max(...Object.keys(options).map((option) => flagOf(option).length));
  return [
    description ? `${name}: ${description}` : name,
    ...Object.entries(options).map(([key, option]) => `  ${flagOf(key).padEnd(width)}  ${describeOption(option)}`),
  ];
}

export async function listPipelines({ settings, print }: Invocation): Promise<void> {
  const pipelines = pipelinesOf(await settings.config());
  const listed = pipelines.map(({ name, description, options = {} }) => ({ name, description, options }));
  print(listed, listed.flatMap(linesOf).map(printable).join('\n'));
}
