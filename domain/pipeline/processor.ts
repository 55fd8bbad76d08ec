import type { GraphNode, ProcessorOutput } from './graph';

export type Awaitable<T> = T | Promise<T>;

export interface FinishedStep {
  readonly name: string;
  /** Counted from 1. */
  readonly position: number;
  readonly input: unknown;
  readonly output: unknown;
}

/** A context with this key is told of every step. It is a symbol, so that users' contexts carry it unseen. */
export const STEP_WATCHER = Symbol.for('burnish.stepWatcher');

export interface Watched {
  readonly [STEP_WATCHER]?: (step: FinishedStep) => Promise<void>;
}

const isWatched = (context: unknown): context is Watched =>
  typeof context === 'object' && context !== null && STEP_WATCHER in context;

/** A chain of named steps, each of which takes what the one before gave. */
export class Transform<Context, In, Out> {
  private constructor(
    readonly stepNames: readonly string[],
    readonly apply: (value: In, context: Context) => Promise<Out>,
  ) {}

  /** The chain of no steps. */
  static of<Context, Value>(): Transform<Context, Value, Value> {
    return new Transform([], (value) => Promise.resolve(value));
  }

  /** `after` is the step's post-handler. It sees the output before the next step does, and may stop the run. */
  step<Next>(
    name: string,
    run: (value: Out, context: Context) => Awaitable<Next>,
    after?: (value: Next, context: Context) => Awaitable<unknown>,
  ): Transform<Context, In, Next> {
    const stepNames = [...this.stepNames, name];
    return new Transform(stepNames, async (value, context) => {
      const input = await this.apply(value, context);
      const output = await run(input, context);
      // The watcher comes first, so that an output which the post-handler refuses can be looked at.
      if (isWatched(context)) await context[STEP_WATCHER]?.({ name, position: stepNames.length, input, output });
      await after?.(output, context);
      return output;
    });
  }
}

export interface ProcessorParts<Context, In, Out, Saved, Output = ProcessorOutput> {
  readonly name: string;
  /** What progress and the Temporal UI show. By default the name. */
  readonly label?: string;
  /** Gathers what the processor works on. */
  readonly source: (context: Context) => Awaitable<In>;
  /** The steps, or a function that adds them to an empty chain. */
  readonly transform:
    Transform<Context, In, Out> | ((steps: Transform<Context, In, In>) => Transform<Context, In, Out>);
  /** Stores the result. It may run again after a crash, so it must be safe to repeat. */
  readonly sink: (value: Out, context: Context) => Awaitable<Saved>;
  /** The references and counts that later processors get. */
  readonly output: (saved: Saved) => Output;
}

export interface Processor<Context, Output = ProcessorOutput> {
  readonly node: GraphNode;
  readonly run: (context: Context) => Promise<Output>;
}

/** The processor keeps its parts, so any can be replaced: `defineProcessor({ ...other, sink })`. */
export function defineProcessor<Context, In, Out, Saved, Output = ProcessorOutput>(
  parts: ProcessorParts<Context, In, Out, Saved, Output> & Partial<GraphNode>,
): Processor<Context, Output> & ProcessorParts<Context, In, Out, Saved, Output> {
  const { name, label = name, needs = [], workflow, params, job, source, transform, sink, output } = parts;
  const steps = typeof transform === 'function' ? transform(Transform.of()) : transform;
  return {
    ...parts,
    node: { name, label, needs, workflow, params, job },
    run: async (context) => output(await sink(await steps.apply(await source(context), context), context)),
  };
}
