import type { Json } from '../../domain/objects';
import type { PipelineContext } from '../../domain/pipeline/context';
import type { Dataset } from '../../domain/pipeline/tables';
import type { WorkContext } from '../context';

/** What the built-in processors have beyond the context that users see. */
export interface Internals extends WorkContext {
  /** Where the pipeline's tables go. */
  readonly dataset: Dataset;
  /** The result of the job that this processor stands for. */
  readonly jobResult?: Json;
}

export const INTERNALS = Symbol.for('burnish.internals');

const hasInternals = (context: object): context is { [INTERNALS]: Internals } => INTERNALS in context;

export function internalsOf(context: PipelineContext): Internals {
  if (!hasInternals(context)) throw new Error('A built-in processor runs only within a pipeline.');
  return context[INTERNALS];
}
