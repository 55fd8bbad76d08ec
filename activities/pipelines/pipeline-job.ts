// runPipeline: a flow's processors, then one that gathers the result.
import { absoluteUrl } from '../../adapters/storage/urls';
import { findNamed } from '../../domain/config';
import { errorField, InputError, isInputError, messageOf, UsageError } from '../../domain/errors';
import { mapValues } from '../../domain/objects';
import { graphOf, type WiredProcessor } from '../../domain/pipeline/flow';
import type { GraphNode } from '../../domain/pipeline/graph';
import { parseInput, plainNameSchema } from '../../domain/pipeline/input';
import {
  datasetOf,
  optionValues,
  type Pipeline,
  type PipelineInput,
  pipelineInputSchema,
} from '../../domain/pipeline/pipeline';
import { splitPassword, withoutPasswords } from '../../domain/pipeline/url-passwords';
import { RunLog } from '../run-log';
import type { WorkContext } from '../context';
import type { Job } from '../job';
import { withRunLog } from '../logged-job';
import { packOutput, summarise, unpack, warningsOf } from './handover';
import { restorePassword } from './passwords';
import { pipelineContext } from './pipeline-context';
import { pipelinesOf } from './registry';

/** No processor of a flow can have this name. */
const RESULT = '_result';

function resolve(rawInput: unknown, { config }: WorkContext): { input: PipelineInput; pipeline: Pipeline } {
  const example = { pipeline: 'studies', options: { from: '/data/study', to: '/data/out', ontology: '/data/hp.obo' } };
  const input = parseInput(pipelineInputSchema, rawInput, example);
  return { input, pipeline: findNamed('pipeline', input.pipeline, pipelinesOf(config)) };
}

/** A user's code may put anything in an error. This says whose it is, and keeps only its kind and its message. */
function blamed(error: unknown, name: string): Error {
  const message = `${name}: ${withoutPasswords(messageOf(error))}`;
  if (errorField(error, 'name') === 'UsageError') return new UsageError(message);
  return isInputError(error) ? new InputError(message) : new Error(message);
}

function graphFor(pipeline: Pipeline, options: Record<string, string>): ReturnType<typeof graphOf> {
  try {
    return graphOf(pipeline.flow(options));
  } catch (error) {
    const fault = blamed(error, pipeline.name);
    // A flow is the same each time, so trying again would not help.
    throw isInputError(fault) ? fault : new InputError(messageOf(fault));
  }
}

function checkNames({ name, project = name }: Pipeline, processors: readonly WiredProcessor[]): void {
  const unfit =
    [name, project].find((text) => !plainNameSchema.safeParse(text).success) ??
    processors.find((processor) => !/^[a-z][\w-]{0,62}$/i.test(processor.name))?.name;
  if (unfit === undefined) return;
  throw new InputError(`"${unfit}" cannot be a name in a pipeline. Use lower-case letters, digits, - and _.`);
}

function nodeOf({ name, label, needs, job }: WiredProcessor, { engine }: PipelineInput): GraphNode {
  const node = { name, label: withoutPasswords(label), needs };
  return job ? { ...node, job: { kind: job.kind, input: Object.assign({ engine }, job.input) } } : node;
}

function debugFolder({ pipeline, debugSteps }: PipelineInput, { home }: WorkContext): string | undefined {
  if (typeof debugSteps === 'string') return absoluteUrl(debugSteps);
  return debugSteps ? home.urlOf(`debug/${pipeline}-${new Date().toISOString().replace(/\D/g, '')}`) : undefined;
}

const job: Job = {
  plan(rawInput, context) {
    const { input, pipeline } = resolve(rawInput, context);
    const [exposed] = Object.entries(input.options ?? {}).find(([, value]) => splitPassword(value)) ?? [];
    if (exposed !== undefined) {
      throw new UsageError(
        `The option ${exposed} holds a password, and a workflow's input is kept in its history. ` +
          "Change that password, and give the new one in the worker's environment.",
      );
    }
    const { processors } = graphFor(pipeline, optionValues(pipeline, input.options));
    checkNames(pipeline, processors);
    const result = { name: RESULT, label: 'Gather the result', needs: processors.map(({ name }) => name) };
    return Promise.resolve({
      label: `Run the pipeline ${pipeline.name}`,
      params: null,
      nodes: [...processors.map((processor) => nodeOf(processor, input)), result],
      debugSteps: debugFolder(input, context),
    });
  },

  async process({ input: rawInput, node, jobResult, debugSteps }, context) {
    const { input, pipeline } = resolve(rawInput, context);
    const { processors, output } = graphFor(
      pipeline,
      mapValues(optionValues(pipeline, input.options), restorePassword),
    );
    if (node.name === RESULT) {
      const warnings = node.needs.flatMap((name) => warningsOf(name, context.inputs));
      const result = { pipeline: pipeline.name, output: summarise(output, context.inputs), warnings, debugSteps };
      return { tables: {}, result };
    }

    const { processor, input: wire } = findNamed('processor', node.name, processors);
    const dataset = datasetOf(pipeline);
    const warnings: string[] = [];
    const warn = (message: string): void => void warnings.push(message);
    try {
      const given = await unpack(wire, context.inputs, context);
      return packOutput(
        await processor.run(pipelineContext(given, { ...context, dataset, jobResult }, warn)),
        warnings,
      );
    } catch (error) {
      context.signal.throwIfAborted();
      throw blamed(error, node.name);
    }
  },
};

export const pipelineJob: Job = withRunLog('pipeline', job, {
  placeOf(input, context) {
    const { pipeline } = resolve(input, context);
    // The name becomes a folder.
    checkNames(pipeline, []);
    return { log: new RunLog(pipeline, context, 'pipelines'), project: datasetOf(pipeline).project };
  },
  noteOn: () => '',
});
