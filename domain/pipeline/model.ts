import { type AnyRelation, type Relation, tableLike } from '../sql/relation';
import type { Row } from '../sql/row';
import type { GraphNode, ProcessorWorkflow } from './graph';

/** A table that is made by one query. */
export interface AnyModel {
  readonly name: string;
  readonly query: AnyRelation;
}

export interface Model<R extends Row> extends AnyModel {
  /** Reads the stored result, so that the query runs once however many others use it. */
  readonly table: Relation<R>;
}

export function model<R extends Row>(name: string, query: AnyRelation & { readonly row: R }): Model<R> {
  return { name, query, table: tableLike(name, query) };
}

/** A processor that is all SQL: each model is one of its named steps. */
export interface ModelGroup {
  readonly name: string;
  readonly label: string;
  readonly workflow?: ProcessorWorkflow;
  readonly models: readonly AnyModel[];
}

/** A group needs whichever others make the tables that its queries read. No list is kept by hand. */
export function nodeOf(group: ModelGroup, all: readonly ModelGroup[]): GraphNode {
  const reads = new Set(group.models.flatMap(({ query }) => query.inputs));
  const needed = all.filter((other) => other !== group && other.models.some(({ name }) => reads.has(name)));
  return { name: group.name, label: group.label, workflow: group.workflow, needs: needed.map(({ name }) => name) };
}
