import type { Json } from '../objects';
import type { GraphNode, Outputs, TimedOutput } from './graph';
import { runGraph } from './scheduler';

/** A batch job as a caller asks for it. The job checks its own input. */
export interface JobRequest {
  readonly kind: string;
  readonly input: unknown;
}

export interface JobPlan {
  readonly label: string;
  /** What planning fixed for the whole run, such as the tables that it reads. Every processor gets it. */
  readonly params: Json;
  /** The job's result is that of the last one. */
  readonly nodes: readonly GraphNode[];
  /** The result of a job that has nothing to do. */
  readonly result?: Json;
  /** A folder in which to keep the output of every step. */
  readonly debugSteps?: string;
}

export interface ProcessorTask extends JobRequest, Pick<JobPlan, 'debugSteps'> {
  readonly params: Json;
  readonly node: GraphNode;
  readonly inputs: Outputs;
  /** In a job that a processor of another stands for: that processor's name. */
  readonly within?: string;
  /** The result of the node's `job`. */
  readonly jobResult?: Json;
}

/** Tells a processor from all others of its run. */
export const pathOf = ({ within, node }: ProcessorTask): string => (within ? `${within}/${node.name}` : node.name);

export interface StepProgress {
  readonly label: string;
  readonly state: 'waiting' | 'running' | 'done' | 'failed';
  readonly milliseconds?: number;
}

export interface JobProgress {
  readonly label: string;
  readonly steps: readonly StepProgress[];
}

/** The query that a running workflow answers with the progress of each of its jobs. */
export const PROGRESS_QUERY = 'progress';

/** Runs one job to its result, with or without Temporal. */
export type RunJob = (kind: string, input: unknown) => Promise<Json>;

/** How a job's parts get run: as activities and child workflows, or by plain calls. */
export interface JobRuntime {
  plan(request: JobRequest): Promise<JobPlan>;
  process(task: ProcessorTask): Promise<TimedOutput>;
  report(progress: JobProgress): void;
  /** How many processors may be under way at once. */
  readonly concurrency: number;
}

export async function runJob(request: JobRequest, runtime: JobRuntime): Promise<Json> {
  const { label, params, nodes, result, debugSteps } = await runtime.plan(request);
  const steps = new Map(
    nodes.map((node): [string, StepProgress] => [node.name, { label: node.label, state: 'waiting' }]),
  );
  const innerSteps = new Map<string, readonly StepProgress[]>();
  const report = (): void =>
    runtime.report({ label, steps: [...steps].flatMap(([name, step]) => [...(innerSteps.get(name) ?? []), step]) });
  const mark = (node: GraphNode, state: StepProgress['state'], milliseconds?: number): void => {
    steps.set(node.name, { label: node.label, state, milliseconds });
    report();
  };
  const runtimeWithin = ({ name }: GraphNode): JobRuntime => ({
    ...runtime,
    process: (task) => runtime.process({ ...task, debugSteps, within: task.within ? `${name}/${task.within}` : name }),
    report(progress) {
      innerSteps.set(name, progress.steps);
      report();
    },
  });

  const outputs = await runGraph<TimedOutput>(nodes, runtime.concurrency, async (node, inputs) => {
    mark(node, 'running');
    try {
      const jobResult = node.job ? await runJob(node.job, runtimeWithin(node)) : undefined;
      const output = await runtime.process({ ...request, params, node, inputs, debugSteps, jobResult });
      mark(node, 'done', output.finishedAt - output.startedAt);
      return output;
    } catch (error) {
      mark(node, 'failed');
      throw error;
    }
  });
  const last = nodes.at(-1);
  return (last ? outputs[last.name]?.result : result) ?? null;
}
