import { z } from 'zod';
import { UsageError } from '../errors';
import { ownValue } from '../objects';
import { unknownName } from '../suggest';
import type { Flow } from './flow';
import { engineSchema } from './input';
import type { Dataset } from './tables';

export interface PipelineOption {
  readonly description: string;
  /** A path or URL. The command makes a relative path absolute, since a worker has another working folder. */
  readonly location?: boolean;
  /** Without a default or this, the option must be given. */
  readonly optional?: boolean;
  readonly default?: string;
}

type Options = Readonly<Record<string, PipelineOption>>;
export type OptionValues<O extends Options> = {
  readonly [Name in keyof O]: O[Name] extends { optional: true } ? string | undefined : string;
};

export interface Pipeline<O extends Options = Options> {
  readonly name: string;
  readonly description?: string;
  /** The project that holds its tables: on BigQuery, a GCP project. By default `pipelines`. */
  readonly project?: string;
  /** `maxAge` is given as `--max-age`. */
  readonly options?: O;
  /** It is called again for each processor, on whichever worker, and must give the same flow each time. */
  flow(options: OptionValues<O>): Flow<undefined, unknown>;
}

/** Describes a pipeline, for the `pipelines` of `burnish.config.ts`. */
export function definePipeline<const O extends Options = Record<never, never>>(pipeline: Pipeline<O>): Pipeline<O> {
  return pipeline;
}

export function datasetOf({ name, project = 'pipelines' }: Pipeline): Dataset {
  return { project, name: 'pipelines', owner: name };
}

/** The input of the workflow `runPipeline`. */
export const pipelineInputSchema = z.strictObject({
  pipeline: z.string(),
  options: z.record(z.string(), z.string()).optional(),
  /** The folder for every step's output, or `true` for a new one in the home. */
  debugSteps: z.union([z.boolean(), z.string().min(1)]).optional(),
  engine: engineSchema.optional(),
});
export type PipelineInput = z.infer<typeof pipelineInputSchema>;

export const pipelineResultSchema = z.object({
  pipeline: z.string(),
  /** The flow's output, with each table as its number of rows. */
  output: z.json(),
  warnings: z.array(z.string()),
  debugSteps: z.string().optional(),
});
export type PipelineResult = z.infer<typeof pipelineResultSchema>;

export const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, (upper) => `-${upper.toLowerCase()}`)}`;

/** The given options and the defaults of the rest. */
export function optionValues(
  { name, options = {} }: Pipeline,
  given: Readonly<Record<string, string>> = {},
): Record<string, string> {
  const unknown = Object.keys(given).find((option) => !Object.hasOwn(options, option));
  if (unknown !== undefined) throw new UsageError(unknownName('option', unknown, Object.keys(options)));
  const values = Object.entries(options).flatMap(([option, declared]): [string, string][] => {
    const value = ownValue(given, option) ?? declared.default;
    if (value !== undefined) return [[option, value]];
    if (declared.optional) return [];
    throw new UsageError(
      `The pipeline ${name} needs the option ${option} (${flagOf(option)}): ${declared.description}.`,
    );
  });
  return Object.fromEntries(values);
}
