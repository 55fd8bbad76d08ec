// An ontology's terms, from OBO or JSON Lines, and their ancestors.
import { z } from 'zod';
import { InputError } from '../errors';

export interface Term {
  readonly id: string;
  readonly parents: string[];
  /** Ids of terms that were merged into this one. */
  readonly formerIds: string[];
}

/** Takes a file's lines one by one, without their endings. */
interface TermParser {
  add(line: string, number: number): Term | undefined;
}

const jsonTermSchema = z.object({ id: z.string().min(1), parents: z.array(z.string()) });

function jsonParser(file: string): TermParser {
  return {
    add(line, number) {
      let value: unknown;
      try {
        value = JSON.parse(line);
      } catch {
        throw new InputError(`${file}, line ${number}: not a JSON object on one line.`);
      }
      const term = jsonTermSchema.safeParse(value).data;
      if (!term) throw new InputError(`${file}, line ${number}: a term needs an "id" and a list of "parents".`);
      // A parent is written `Name (HP:0000118)`, or as its id alone.
      const parents = term.parents.map((parent) => /\(([^()]+)\)\s*$/.exec(parent)?.[1] ?? parent);
      return { id: term.id, parents, formerIds: [] };
    },
  };
}

function oboParser(): TermParser {
  let stanza: Omit<Term, 'id'> | undefined;
  return {
    add(line) {
      if (line.startsWith('[')) stanza = line.startsWith('[Term]') ? { parents: [], formerIds: [] } : undefined;
      const [, tag, id] = /^(id|is_a|alt_id):\s*([^\s!{]+)/.exec(line) ?? [];
      if (!stanza || id === undefined) return undefined;
      // The term shares the stanza's lists, which later lines still add to.
      if (tag === 'id') return { id, ...stanza };
      (tag === 'is_a' ? stanza.parents : stanza.formerIds).push(id);
      return undefined;
    },
  };
}

/** The first line that is not blank says which format it is. */
export async function parseOntology(lines: AsyncIterable<string> | Iterable<string>, file: string): Promise<Term[]> {
  const terms: Term[] = [];
  let parser: TermParser | undefined;
  let number = 0;
  for await (const raw of lines) {
    number++;
    const line = raw.trim();
    if (line === '') continue;
    parser ??= line.startsWith('{') ? jsonParser(file) : oboParser();
    const term = parser.add(line, number);
    if (term) terms.push(term);
  }
  if (terms.length === 0)
    throw new InputError(`${file} holds no terms. It must be OBO, or JSON Lines with a term a line.`);
  return terms;
}

/** Every proper ancestor of each term, along all its parents. A former id has those of the term that it became. */
export function ancestorsOf(terms: readonly Term[], file: string): Map<string, ReadonlySet<string>> {
  const parentsOf = new Map<string, string[]>();
  for (const { id, parents } of terms) parentsOf.set(id, [...(parentsOf.get(id) ?? []), ...parents]);
  for (const { parents, formerIds } of terms) {
    // HPO also keeps a merged id as an obsolete term without parents.
    for (const id of formerIds) if (!parentsOf.get(id)?.length) parentsOf.set(id, parents);
  }

  const ancestors = new Map<string, ReadonlySet<string>>();
  for (const [id, parents] of parentsOf) {
    const found = new Set(parents);
    // A set's iterator also visits what is added on the way.
    for (const ancestor of found) for (const parent of parentsOf.get(ancestor) ?? []) found.add(parent);
    if (found.has(id)) throw new InputError(`${file}: the term ${id} is its own ancestor.`);
    ancestors.set(id, found);
  }
  return ancestors;
}
