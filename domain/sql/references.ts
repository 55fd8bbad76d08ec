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

/** Whether these fragments hold a window or a subquery, and so depend on other rows than their own. */
export const readsOtherRows = (fragments: readonly Fragment[]): boolean =>
  fragments.some((fragment) =>
    referencesOf(fragment.toOperationNode()).some(({ alias, name }) => !alias && /^(over|select)$/i.test(name)),
  );

/** The operator and operands of `(a = b)`, or of `(a AND b AND c)`. */
function asOperation(node: OperationNode): { operator: string; operands: readonly OperationNode[] } | undefined {
  if (!RawNode.is(node) || node.sqlFragments.join('').replaceAll(' ', '') !== '()') return undefined;
  const [first] = node.parameters;
  const isList = first && node.parameters.length === 1 && RawNode.is(first) && first.sqlFragments.join('') === '';
  const parts = isList ? first.parameters : node.parameters;
  const [, operator] = parts;
  if (!operator || !RawNode.is(operator) || operator.parameters.length > 0) return undefined;
  return { operator: operator.sqlFragments.join('').trim(), operands: parts.filter((_, index) => index % 2 === 0) };
}

function conjunctsOf(node: OperationNode): OperationNode[] {
  const operation = asOperation(node);
  return operation?.operator === 'AND' ? operation.operands.flatMap(conjunctsOf) : [node];
}

/** Whether a join's condition only compares a value of one table with a value of the other, at least once for equality. */
export function isPlainJoin(condition: Fragment): boolean {
  const tablesOf = (node: OperationNode): string[] => [
    ...new Set(referencesOf(node).flatMap(({ alias }) => alias ?? [])),
  ];
  const operators = conjunctsOf(condition.toOperationNode()).map((conjunct) => {
    const { operator = '', operands = [] } = asOperation(conjunct) ?? {};
    const isAcross = operands.every((operand) => tablesOf(operand).length === 1) && tablesOf(conjunct).length === 2;
    return isAcross ? operator : '';
  });
  return operators.includes('=') && operators.every((operator) => /^(=|[<>]=?)$/.test(operator));
}
