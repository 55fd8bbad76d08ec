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
}

export interface ProcessorTask extends JobRequest {
  readonly params: Json;
  readonly node: GraphNode;
  readonly inputs: Outputs;
}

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
  const { label, params, nodes, result } = await runtime.plan(request);
  const steps = new Map(
    nodes.map((node): [string, StepProgress] => [node.name, { label: node.label, state: 'waiting' }]),
  );
  const mark = (node: GraphNode, state: StepProgress['state'], milliseconds?: number): void => {
    steps.set(node.name, { label: node.label, state, milliseconds });
    runtime.report({ label, steps: [...steps.values()] });
  };

  const outputs = await runGraph<TimedOutput>(nodes, runtime.concurrency, async (node, inputs) => {
    mark(node, 'running');
    try {
      const output = await runtime.process({ ...request, params, node, inputs });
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
