import { pick } from '../domain/objects';
import type { GraphNode, Outputs } from '../domain/pipeline/graph';
import type { AnyModel } from '../domain/pipeline/model';
import { defineProcessor, type Processor, Transform } from '../domain/pipeline/processor';
import type { Dataset, Tables } from '../domain/pipeline/tables';
import type { ProcessorContext } from './context';

/** The tables that a run started with, and those that the processors before this one made. */
export function tablesAtHand(given: Tables, inputs: Outputs): Tables {
  return Object.values(inputs).reduce<Tables>((tables, output) => ({ ...tables, ...output.tables }), given);
}

/** One step for each model. A step stores its table, and hands on all the tables so far. */
export function modelSteps(models: readonly AnyModel[], dataset: Dataset): Transform<ProcessorContext, Tables, Tables> {
  return models.reduce(
    (steps, model) =>
      steps.step(model.name, async (tables, { warehouse }) => ({
        ...tables,
        [model.name]: await warehouse.materialize(model, tables, dataset),
      })),
    Transform.of<ProcessorContext, Tables>(),
  );
}

export function modelProcessor(
  node: GraphNode,
  models: readonly AnyModel[],
  given: Tables,
  dataset: Dataset,
): Processor<ProcessorContext> {
  return defineProcessor({
    ...node,
    source: ({ inputs }: ProcessorContext) => tablesAtHand(given, inputs),
    transform: modelSteps(models, dataset),
    sink: (tables) =>
      pick(
        tables,
        models.map(({ name }) => name),
      ),
    output: (tables) => ({ tables }),
  });
}
