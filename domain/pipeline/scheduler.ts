// The one scheduler. It is deterministic, so it runs inside a workflow as well as without Temporal.
import { type GraphNode, inRunOrder } from './graph';

/**
 * Starts each node once, as soon as all that it needs is done, and at most `limit` at a time. After a failure it starts
 * nothing more, and throws when the running nodes have ended, so that no work goes on behind a failed run.
 */
export async function runGraph<Output>(
  nodes: readonly GraphNode[],
  limit: number,
  start: (node: GraphNode, inputs: Record<string, Output>) => Promise<Output>,
): Promise<Record<string, Output>> {
  const waiting = new Set(inRunOrder(nodes));
  const running = new Map<string, Promise<void>>();
  const done = new Map<string, Output>();
  const failures: unknown[] = [];

  const run = async (node: GraphNode): Promise<void> => {
    const inputs = [...done].filter(([name]) => node.needs.includes(name));
    done.set(node.name, await start(node, Object.fromEntries(inputs)));
  };

  do {
    for (const node of waiting) {
      if (failures.length > 0 || running.size >= limit) break;
      if (!node.needs.every((name) => done.has(name))) continue;
      waiting.delete(node);
      const ended = run(node)
        .catch((error: unknown) => void failures.push(error))
        .finally(() => running.delete(node.name));
      running.set(node.name, ended);
    }
    if (running.size > 0) await Promise.race(running.values());
  } while (running.size > 0 || (waiting.size > 0 && failures.length === 0));

  if (failures.length > 0) throw failures[0];
  return Object.fromEntries(done);
}
