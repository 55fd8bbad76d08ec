import type { ProcessorOutput } from '../domain/pipeline/graph';
import type { JobPlan, ProcessorTask } from '../domain/pipeline/job';
import type { ProcessorContext, WorkContext } from './context';

/** A kind of batch job: a graph of processors. */
export interface Job {
  /** Checks the input, fixes what the run will read, and lists the processors. */
  plan(input: unknown, context: WorkContext): Promise<JobPlan>;
  /** Makes one of those processors again, on whichever worker got it, and runs it. */
  process(task: ProcessorTask, context: ProcessorContext): Promise<ProcessorOutput>;
}

/** Kinds of job by name. Each is loaded when it is first asked for. */
export type JobLoaders = Readonly<Record<string, () => Promise<Job>>>;
