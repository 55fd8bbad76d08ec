// The operators that compose processors, and the graph that a composition stands for.
import { InputError } from '../errors';
import { mapValues } from '../objects';
import type { PipelineContext } from './context';
import { type GraphNode, inRunOrder } from './graph';
import type { Processor } from './processor';

/** A processor, once the compiler has checked that it gets the input that it asks for. */
export interface AnyProcessor {
  readonly node: GraphNode;
  run(context: PipelineContext): Promise<unknown>;
}

type AnyFlow = AnyProcessor | Composition<never, unknown>;
type Branches = Readonly<Record<string, Flow<never, unknown>>>;

export interface Composition<In, Out> {
  readonly parts:
    { readonly inSequence: readonly AnyFlow[] } | { readonly sideBySide: Readonly<Record<string, AnyFlow>> };
  /** Never set. It carries the types. */
  readonly run?: (context: PipelineContext<In>) => Promise<Out>;
}

/** A processor, or several that are composed. */
export type Flow<In, Out> = Processor<PipelineContext<In>, Out> | Composition<In, Out>;

/** What a flow hands on: `PipelineContext<OutputOf<typeof earlier>>` is the context of one that follows it. */
export type OutputOf<F extends Flow<never, unknown>> = Awaited<ReturnType<NonNullable<F['run']>>>;
type InputOf<F extends Flow<never, unknown>> = Parameters<NonNullable<F['run']>>[0]['input'];
type OutputsOf<B extends Branches> = { [Name in keyof B]: OutputOf<B[Name]> };
type InputOfAll<B extends Branches> = { [Name in keyof B]: (input: InputOf<B[Name]>) => void }[keyof B] extends (
  input: infer All,
) => void
  ? All
  : never;

/** Each takes the output of the one before. For more than five, nest sequences. */
export function sequence<A, B, C>(a: Flow<A, B>, b: Flow<NoInfer<B>, C>): Composition<A, C>;
export function sequence<A, B, C, D>(a: Flow<A, B>, b: Flow<NoInfer<B>, C>, c: Flow<NoInfer<C>, D>): Composition<A, D>;
export function sequence<A, B, C, D, E>(
  a: Flow<A, B>,
  b: Flow<NoInfer<B>, C>,
  c: Flow<NoInfer<C>, D>,
  d: Flow<NoInfer<D>, E>,
): Composition<A, E>;
export function sequence<A, B, C, D, E, F>(
  a: Flow<A, B>,
  b: Flow<NoInfer<B>, C>,
  c: Flow<NoInfer<C>, D>,
  d: Flow<NoInfer<D>, E>,
  e: Flow<NoInfer<E>, F>,
): Composition<A, F>;
export function sequence(...inSequence: Flow<never, unknown>[]): Composition<never, unknown> {
  return { parts: { inSequence } };
}

/** The branches get the same input and run side by side. The output holds each one's under its name. */
export function parallel<B extends Branches>(sideBySide: B): Composition<InputOfAll<B>, OutputsOf<B>> {
  return { parts: { sideBySide } };
}

/** Runs the branches side by side, then `next` on all their outputs. */
export function join<B extends Branches, Out>(
  branches: B,
  next: Flow<NoInfer<OutputsOf<B>>, Out>,
): Composition<InputOfAll<B>, Out> {
  return sequence(parallel(branches), next);
}

/** Where a value comes from: nowhere, a processor by its name, or several places by the names of branches. */
export type Wire = null | string | { readonly [branch: string]: Wire };

export interface WiredProcessor extends GraphNode {
  readonly processor: AnyProcessor;
  readonly input: Wire;
}

function namesIn(wire: Wire): string[] {
  if (wire === null) return [];
  return typeof wire === 'string' ? [wire] : Object.values(wire).flatMap(namesIn);
}

const isSameWire = (left: Wire, right: Wire): boolean => JSON.stringify(left) === JSON.stringify(right);

/** A flow's processors in an order in which they can run. One that several branches hold is there once. */
export function graphOf(flow: AnyFlow): { processors: WiredProcessor[]; output: Wire } {
  const inputs = new Map<AnyProcessor, [Wire, ...Wire[]]>();
  const connect = (part: AnyFlow, input: Wire): Wire => {
    if ('node' in part) {
      inputs.set(part, [input, ...(inputs.get(part) ?? [])]);
      return part.node.name;
    }
    return 'inSequence' in part.parts
      ? part.parts.inSequence.reduce((wire, next) => connect(next, wire), input)
      : mapValues(part.parts.sideBySide, (branch) => connect(branch, input));
  };
  const output = connect(flow, null);

  // A cycle is the plainer way to put it, so that is looked for first.
  const processors = inRunOrder(
    Array.from(inputs, ([processor, wires]) => ({
      ...processor.node,
      needs: [...new Set(wires.flatMap(namesIn))],
      processor,
      input: wires[0],
    })),
  );
  for (const [{ node }, [first, ...others]] of inputs) {
    if (others.every((wire) => isSameWire(wire, first))) continue;
    throw new InputError(
      `The processor ${node.name} runs once, but is given different inputs. ` +
        'To run it twice, copy it: defineProcessor({ ...it, name }).',
    );
  }
  return { processors, output };
}
