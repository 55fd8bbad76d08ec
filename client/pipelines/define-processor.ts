import type { Handover, PipelineContext } from '../../domain/pipeline/context';
import {
  defineProcessor as defineAnyProcessor,
  type Processor,
  type ProcessorParts,
} from '../../domain/pipeline/processor';

/**
 * Describes a processor. The type of its source's context says what input it takes. It keeps its parts, so any can
 * be replaced: `defineProcessor({ ...other, sink })`.
 */
export const defineProcessor: <Input, In, Out, Saved, Output extends Handover>(
  parts: ProcessorParts<PipelineContext<Input>, In, Out, Saved, Output>,
) => Processor<PipelineContext<Input>, Output> & ProcessorParts<PipelineContext<Input>, In, Out, Saved, Output> =
  defineAnyProcessor;
