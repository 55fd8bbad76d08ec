import { withholdPassword } from '../../activities/pipelines/passwords';
import { pipelinesOf } from '../../activities/pipelines/registry';
import { absoluteUrl } from '../../adapters/storage/urls';
import { findNamed } from '../../domain/config';
import { UsageError } from '../../domain/errors';
import { withThousands } from '../../domain/money';
import { type Json, mapValues } from '../../domain/objects';
import {
  flagOf,
  optionValues,
  type Pipeline,
  type PipelineInput,
  type PipelineResult,
  pipelineResultSchema,
} from '../../domain/pipeline/pipeline';
import { unknownName } from '../../domain/suggest';
import type { Invocation } from '../command';
import { execute, type RunFlags } from '../execute';
import { printable, warningLines } from '../text';

export interface PipelineFlags extends RunFlags {
  readonly debugSteps?: string | boolean;
}

/** No message here repeats a value, since one may hold a password. */
function readOptions({ options = {} }: Pipeline, words: readonly string[]): Record<string, string> {
  const names = new Map(Object.keys(options).map((name) => [flagOf(name), name]));
  const given: Record<string, string> = {};
  const rest = [...words];
  while (rest.length > 0) {
    const [, flag, attached] = /^(--[\w-]+)(?:=(.*))?$/s.exec(rest.shift() ?? '') ?? [];
    if (flag === undefined) throw new UsageError("A pipeline's options are written --name value.");
    const name = names.get(flag);
    if (name === undefined) throw new UsageError(unknownName('option', flag, [...names.keys()]));
    const value = attached ?? (rest[0]?.startsWith('--') ? undefined : rest.shift());
    if (!value) throw new UsageError(`${flag} needs a value.`);
    given[name] = value;
  }
  return given;
}

function outputLines(output: Json, indent: string): string[] {
  if (typeof output !== 'object' || output === null) return [];
  return Object.entries(output).flatMap(([name, value]) => {
    if (value === null || value === undefined) return [];
    if (typeof value === 'object') return [`${indent}${name}`, ...outputLines(value, `${indent}  `)];
    return [
      `${indent}${name}: ${typeof value === 'number' && Number.isSafeInteger(value) ? withThousands(value) : value}`,
    ];
  });
}

function describe({ pipeline, output, warnings, debugSteps }: PipelineResult): string {
  return [
    `The pipeline ${pipeline} is done.`,
    ...outputLines(output, '  ').map(printable),
    ...warningLines(warnings),
    ...(debugSteps === undefined ? [] : [`Every step's output is in ${debugSteps}`]),
  ].join('\n');
}

export async function runPipeline(
  invocation: Invocation,
  name: string,
  words: readonly string[],
  flags: PipelineFlags,
): Promise<void> {
  if (name.startsWith('-')) throw new UsageError("The pipeline's name comes first: burnish pipeline run <name> …");
  const pipeline = findNamed('pipeline', withholdPassword(name), pipelinesOf(await invocation.settings.config()));
  const options = mapValues(optionValues(pipeline, readOptions(pipeline, words)), (value, option) =>
    withholdPassword(pipeline.options?.[option]?.location ? absoluteUrl(value) : value),
  );
  const debugSteps = typeof flags.debugSteps === 'string' ? absoluteUrl(flags.debugSteps) : flags.debugSteps;
  const input: PipelineInput = { pipeline: name, options, debugSteps };
  const call = { type: 'runPipeline', subject: name, input, summary: `Run the pipeline ${name}` };
  await execute(invocation, flags, { ...call, direct: (given, run) => run('pipeline', given) }, (output) => {
    const result = pipelineResultSchema.parse(output);
    invocation.print(result, describe(result));
  });
}
