import type { Json } from '../objects';
import { listed } from './entity';
import { EventFault, isList, isRecord, type SourceRow, UNCHANGED } from './event';
import type { Fields, ListField, ScalarField } from './field';
import { finderOf, opened } from './paths';
import { SCALARS } from './scalars';

/** A row's values by their dotted names. One that is null is left out. */
export type Values = Record<string, Json | undefined>;

type LeafReader = (row: unknown, envelope: SourceRow) => Json | typeof UNCHANGED | undefined;

interface Node {
  readonly name: string;
  readonly path: string;
  readonly isRequired: boolean;
  readonly read?: LeafReader;
  readonly children: readonly Node[];
}

const NONE: readonly string[] = [];

export function scalarReader(field: ScalarField, path: string, defaultSource: string): LeafReader {
  const find = finderOf(listed(field.from ?? defaultSource));
  const { read, expected } = SCALARS[field.type];
  return (row, envelope) => {
    const sent = find(row, envelope);
    if (sent === undefined || sent === UNCHANGED) return sent;
    if (sent === '' && field.type !== 'text') return undefined;
    const value = read(sent, field);
    if (value === undefined) throw new EventFault('invalid', `${path} is not ${expected}.`);
    return value;
  };
}

function listReader({ of, from, keepWhenAbsent }: ListField, path: string, name: string): LeafReader {
  const find = finderOf(listed(from ?? name));
  const shape = of.type === 'object' ? new Shape(of.fields, `${path}[].`) : undefined;
  const readItem: LeafReader =
    of.type === 'object'
      ? (item, envelope) => shape?.nest(shape.read(item, envelope).values)
      : scalarReader(of, `${path}[]`, '');
  return (row, envelope) => {
    const sent = opened(find(row, envelope));
    if (sent === undefined || sent === UNCHANGED) return keepWhenAbsent ? UNCHANGED : sent;
    if (!isList(sent)) throw new EventFault('invalid', `${path} is not a list.`);
    return sent.map((item) => {
      const value = readItem(item, envelope);
      return value === undefined || value === UNCHANGED ? null : value;
    });
  };
}

function nodesOf(fields: Fields, prefix: string): Node[] {
  return Object.entries(fields).map(([name, field]) => {
    const [path, isRequired] = [prefix + name, field.required ?? false];
    if (field.type === 'object') return { name, path, isRequired, children: nodesOf(field.fields, `${path}.`) };
    const read = field.type === 'list' ? listReader(field, path, name) : scalarReader(field, path, name);
    return { name, path, isRequired, read, children: [] };
  });
}

const leavesIn = (nodes: readonly Node[]): Node[] =>
  nodes.flatMap((node) => (node.read ? [node] : leavesIn(node.children)));

const hasValue = (node: Node, values: Values): boolean =>
  node.read ? values[node.path] !== undefined : node.children.some((child) => hasValue(child, values));

/** An optional object asks for its required fields only once it has any value. */
function firstMissing(nodes: readonly Node[], values: Values, excused: readonly string[]): string | undefined {
  for (const node of nodes) {
    if (node.read) {
      if (node.isRequired && values[node.path] === undefined && !excused.includes(node.path)) return node.path;
    } else if (node.isRequired || hasValue(node, values)) {
      const missing = firstMissing(node.children, values, excused);
      if (missing) return missing;
    }
  }
  return undefined;
}

function nested(nodes: readonly Node[], values: Values): Values {
  const object: Values = {};
  for (const node of nodes) {
    const isShown = node.read ? values[node.path] !== undefined : node.isRequired || hasValue(node, values);
    if (isShown) object[node.name] = node.read ? values[node.path] : nested(node.children, values);
  }
  return object;
}

const isValues = (parsed: unknown): parsed is Values => isRecord(parsed);

function flattened(nodes: readonly Node[], object: unknown, values: Values): Values {
  if (!isValues(object)) return values;
  for (const { name, path, read, children } of nodes) {
    if (read) values[path] = object[name];
    else flattened(children, object[name], values);
  }
  return values;
}

/** A set of fields, made ready to read many rows. */
export class Shape {
  private readonly nodes: readonly Node[];
  private readonly leaves: readonly Node[];

  constructor(fields: Fields, prefix = '') {
    this.nodes = nodesOf(fields, prefix);
    this.leaves = leavesIn(this.nodes);
  }

  /** Judges the row alone and never what is stored, so that the verdict does not depend on the order of events. */
  read(row: unknown, envelope: SourceRow, known?: Values): { values: Values; unchanged: readonly string[] } {
    const values: Values = {};
    let unchanged = NONE;
    for (const { path, read } of this.leaves) {
      const value = known?.[path] ?? read?.(row, envelope);
      if (value === UNCHANGED) unchanged = [...unchanged, path];
      else if (value !== undefined) values[path] = value;
    }
    const missing = firstMissing(this.nodes, values, unchanged);
    if (missing) throw new EventFault('invalid', `${missing} is required.`);
    return { values, unchanged };
  }

  /** A required field that has no value, if there is one. */
  missingFrom(values: Values): string | undefined {
    return firstMissing(this.nodes, values, NONE);
  }

  /** Whether a row could lack a required field because these were not sent. */
  couldLack(paths: readonly string[]): boolean {
    return paths.some((path) => !this.nodes.some((node) => node.path === path && !node.isRequired));
  }

  nest(values: Values): Values {
    return nested(this.nodes, values);
  }

  /** A row as it is held and stored: one string costs far less to keep than its many values. */
  pack(values: Values): string {
    return JSON.stringify(this.nest(values));
  }

  unpack(json: string | undefined): Values {
    return json === undefined ? {} : flattened(this.nodes, JSON.parse(json), {});
  }
}
