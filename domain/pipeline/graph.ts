import { InputError } from '../errors';
import type { Json } from '../objects';
import type { Tables } from './tables';

/** The workflow type under which a processor shows in Temporal. They all run in the same way. */
export type ProcessorWorkflow = 'loadFile' | 'buildIndices' | 'runTransformer' | 'persistGold' | 'runProcessor';

/** What the scheduler knows of a processor. */
export interface GraphNode {
  readonly name: string;
  readonly label: string;
  /** The processors whose outputs it takes. */
  readonly needs: readonly string[];
  readonly workflow?: ProcessorWorkflow;
  /** What the job needs to make this processor again, on whichever worker runs it. */
  readonly params?: Json;
  /** A whole job that runs first, with processors of its own. This one then gets its result. */
  readonly job?: { readonly kind: string; readonly input: Json };
}

/** References and counts. It goes into workflow history, so it holds no cell's value. */
export interface ProcessorOutput {
  readonly tables: Tables;
  readonly result?: Json;
}

export interface TimedOutput extends ProcessorOutput {
  /** In milliseconds since the epoch. */
  readonly startedAt: number;
  readonly finishedAt: number;
}

export type Outputs = Readonly<Record<string, TimedOutput>>;

/** The nodes in an order in which each follows all that it needs. */
export function inRunOrder<Node extends Pick<GraphNode, 'name' | 'needs'>>(nodes: readonly Node[]): Node[] {
  const byName = new Map<string, Node>();
  for (const node of nodes) {
    if (byName.has(node.name)) throw new InputError(`Two processors are called ${node.name}.`);
    byName.set(node.name, node);
  }
  const ordered = new Set<Node>();
  const visit = (node: Node, path: readonly string[]): void => {
    if (ordered.has(node)) return;
    if (path.includes(node.name)) {
      const cycle = [...path.slice(path.indexOf(node.name)), node.name];
      throw new InputError(`These processors need each other: ${cycle.join(' needs ')}.`);
    }
    for (const name of node.needs) {
      const needed = byName.get(name);
      if (!needed) throw new InputError(`The processor ${node.name} needs ${name}, which is not in the graph.`);
      visit(needed, [...path, node.name]);
    }
    ordered.add(node);
  };
  for (const node of nodes) visit(node, []);
  return [...ordered];
}
