import { sql } from 'kysely';
import type { Expr } from './expr';
import { cast } from './fragments';
import type { AnyRelation, Relation } from './relation';
import { columnsOf, type RowOf } from './row';

const WALK = { node: 'text', root: 'text', depth: 'integer' } as const;

export type Link = { node: Expr<'text'>; parent: Expr<'text'> };

/**
 * For each node that has a parent, the root that its links lead to and how many they are. A node may have one parent.
 * The walk goes down from the roots, so it always ends: a node that is in a cycle, or leads into one, is left out.
 *
 * BigQuery allows recursion only at the top of a statement, so this has to be a model of its own.
 */
export function followLinks(links: Relation<Link>): AnyRelation & { readonly row: RowOf<typeof WALK> } {
  return {
    row: columnsOf(WALK, 'walk'),
    inputs: links.inputs,
    statement: () => sql`WITH RECURSIVE links AS (${links.statement()}), walk AS (
  SELECT l.node, l.parent AS root, ${cast(sql.lit(1), 'integer')} AS depth
  FROM links AS l LEFT JOIN links AS up ON up.node = l.parent WHERE up.node IS NULL
  UNION ALL
  SELECT l.node, w.root, w.depth + 1 FROM walk AS w JOIN links AS l ON l.parent = w.node
) SELECT node, root, depth FROM walk`,
  };
}
