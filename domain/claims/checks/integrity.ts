// The checks that always stop a release: where one fails, a total or a join would be wrong.
import { keysOf, pick } from '../../objects';
import { count, distinctAtLeast } from '../../sql/aggregates';
import type { Expr } from '../../sql/expr';
import { anyOf } from '../../sql/functions';
import { type Relation, unionOf } from '../../sql/relation';
import { columnOf, conform, type Row } from '../../sql/row';
import { GOLD_TABLES, type GoldName } from '../gold';
import { goldTable } from '../gold-tables';
import type { ClaimWork } from '../polish/claims';
import type { Check } from './check';

/** The rows of the claims that may have an empty or a repeated number. Finding these is quicker than grouping by both. */
function suspectRows(rows: Relation<Row>, number: string): Relation<Row> {
  const idOf = (row: Row): Expr<'text'> => columnOf(row, 'claim_id', 'text').orElse('');
  const suspects = rows
    .groupBy(
      (row) => ({ id: idOf(row) }),
      (row) => ({ rows: count(), numbers: distinctAtLeast(columnOf(row, number, 'integer')) }),
    )
    .where((claim) => claim.rows.gt(claim.numbers).or(claim.id.eq('')));
  return rows.matching(suspects, (row, claim) => idOf(row).eq(claim.id));
}

function keyCheck(name: GoldName): Check {
  const { key } = GOLD_TABLES[name];
  const [first, second] = key;
  const rows: Relation<Row> = first === 'claim_id' && second ? suspectRows(goldTable(name), second) : goldTable(name);
  return {
    name: `${name}_key`,
    about: `Keys of ${name} (${key.join(', ')}) that are empty or stand for several rows`,
    failing: () =>
      rows
        .groupBy(
          (row) => pick(row, key),
          () => ({ _rows: count() }),
        )
        .where((group) => anyOf(group._rows.gt(1), ...Object.values(group).map((column) => column.isNull()))),
  };
}

function sharedLinesCheck({ type, lines, received }: ClaimWork): Check[] {
  if (!lines || lines.haveKind) return [];
  const shared = received
    .where((version) => version._lines.gt(0))
    .groupBy(
      ({ claim_id, version, _shard }) => ({ claim_id, version, _shard }),
      () => ({ kinds: count() }),
    )
    .where(({ kinds }) => kinds.gt(1));
  const about = 'Claims whose lines fit several versions (map version or version_kind on the lines too)';
  return [{ name: `${type}_shared_lines`, about, failing: () => shared }];
}

const KINDS = ['original', 'adjustment', 'reversal'];

export function integrityChecks(work: readonly ClaimWork[]): Check[] {
  const schema = { _conflicting: 'boolean', claim_id: 'claim key' } as const;
  const received = unionOf(
    schema,
    work.map((claims) => claims.received.select((row) => conform(schema, row))),
  );
  const checks: Check[] = [
    {
      name: 'claim_without_id',
      about: "Claims without an id (make the layout's column required, to reject such records)",
      failing: () => received.where((version) => version.claim_id.isNull()),
    },
    {
      name: 'header_disagrees',
      about:
        'Claims whose rows give different header paid amounts (map a line amount to the line, or map version or segment)',
      failing: () => received.where((version) => version._conflicting),
    },
    {
      name: 'version_kind',
      about: `Versions whose kind is not one of ${KINDS.join(', ')}`,
      failing: (gold) => gold.claim_version.where((version) => version.kind.isIn(KINDS).not()),
    },
    ...work.flatMap(sharedLinesCheck),
    ...work.flatMap(({ type, cycles }) =>
      cycles
        ? { name: `${type}_pointer_cycle`, about: 'Claims that replace one another in a circle', failing: () => cycles }
        : [],
    ),
    ...keysOf(GOLD_TABLES)
      .filter((name) => GOLD_TABLES[name].key.length > 0)
      .map(keyCheck),
  ];
  return checks.map((check) => ({ ...check, blocks: true }));
}
