import type { GraphNode, ProcessorOutput } from './graph';

type Awaitable<T> = T | Promise<T>;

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

  step<Next>(name: string, run: (value: Out, context: Context) => Awaitable<Next>): Transform<Context, In, Next> {
    return new Transform([...this.stepNames, name], async (value, context) =>
      run(await this.apply(value, context), context),
    );
  }
}

export interface ProcessorParts<Context, In, Out, Saved> extends GraphNode {
  /** Gathers what the processor works on. */
  readonly source: (context: Context) => Awaitable<In>;
  readonly transform: Transform<Context, In, Out>;
  /** Stores the result. It may run again after a crash, so it must be safe to repeat. */
  readonly sink: (value: Out, context: Context) => Awaitable<Saved>;
  /** The references and counts that later processors get. */
  readonly output: (saved: Saved) => ProcessorOutput;
}

export interface Processor<Context> {
  readonly node: GraphNode;
  run(context: Context): Promise<ProcessorOutput>;
}

export function defineProcessor<Context, In, Out, Saved>(
  parts: ProcessorParts<Context, In, Out, Saved>,
): Processor<Context> {
  const { source, transform, sink, output, ...node } = parts;
  return {
    node,
    async run(context) {
      return output(await sink(await transform.apply(await source(context), context), context));
    },
  };
}
