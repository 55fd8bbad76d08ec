// Which columns an expression reads, so that a query can leave out those that nothing does.
import { FunctionNode, IdentifierNode, type OperationNode, RawNode } from 'kysely';
import type { Fragment } from './fragments';

interface Reference {
  /** None for a word in raw SQL, which may be a column of any table. */
  readonly alias?: string;
  readonly name: string;
}

function asReference(node: OperationNode): Reference | undefined {
  if (!RawNode.is(node) || node.sqlFragments.join('') !== '.') return undefined;
  const [alias, name] = node.parameters.filter((parameter) => IdentifierNode.is(parameter));
  return alias && name && { alias: alias.name, name: name.name };
}

// An expression may hold the same node many times over.
const known = new WeakMap<OperationNode, readonly Reference[]>();

function referencesOf(node: OperationNode): readonly Reference[] {
  const references = known.get(node) ?? findReferences(node);
  known.set(node, references);
  return references;
}

function findReferences(node: OperationNode): readonly Reference[] {
  const reference = asReference(node);
  if (reference) return [reference];
  if (FunctionNode.is(node)) return [...new Set(node.arguments.flatMap(referencesOf))];
  if (!RawNode.is(node)) return [];
  const words = Array.from(node.sqlFragments.join(' ').match(/\w+/g) ?? [], (name) => ({ name }));
  return [...new Set([...words, ...node.parameters.flatMap(referencesOf)])];
}

/** The names that these fragments may read of the table called `alias`. */
export function namesRead(alias: string, fragments: readonly Fragment[]): Set<string> {
  const references = fragments.flatMap((fragment) => referencesOf(fragment.toOperationNode()));
  return new Set(references.filter((it) => (it.alias ?? alias) === alias).map(({ name }) => name));
}

/** Whether a fragment is just a column of this name. */
export const isColumn = (fragment: Fragment, name: string): boolean =>
  asReference(fragment.toOperationNode())?.name === name;
