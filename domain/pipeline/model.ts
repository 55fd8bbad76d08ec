import type { Schema } from '../sql/kinds';
import { type AnyRelation, type Relation, tableLike } from '../sql/relation';
import { type Row, schemaOf } from '../sql/row';
import type { GraphNode, ProcessorWorkflow } from './graph';

/** A table that is made by one query. */
export interface AnyModel {
  readonly name: string;
  readonly query: AnyRelation;
  /** The table's columns, if they are more than the query's. The others are not stored, and read as NULL. */
  readonly columns?: Schema;
  /** The table begins with another's rows, which do not move, bar those that have a value of the one column of `except`. */
  readonly follows?: { readonly table: string; readonly except?: string };
}

export interface Model<R extends Row> extends AnyModel {
  /** Reads the stored result, so that the query runs once however many others use it. */
  readonly table: Relation<R>;
}

export function model<R extends Row>(name: string, query: AnyRelation & { readonly row: R }): Model<R> {
  return { name, query, table: tableLike(name, query) };
}

/** As `model`, where the columns `empty` are known to be NULL throughout. Writing one takes as long as writing any. */
export function sparseModel<R extends Row>(name: string, rows: Relation<R>, empty: readonly string[]): Model<R> {
  const query = rows.select((row) =>
    Object.fromEntries(Object.entries(row).filter(([column]) => !empty.includes(column))),
  );
  return { name, query, columns: schemaOf(rows.row), table: tableLike(name, rows) };
}

/** The names of the tables that a model is made of. */
export function inputsOf({ query, follows }: AnyModel): string[] {
  return [...query.inputs, ...[follows?.table, follows?.except].filter((name) => name !== undefined)];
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
  const reads = new Set(group.models.flatMap(inputsOf));
  const needed = all.filter((other) => other !== group && other.models.some(({ name }) => reads.has(name)));
  return { name: group.name, label: group.label, workflow: group.workflow, needs: needed.map(({ name }) => name) };
}
