// The member and provider indices: each id that any row of the partner names, and what it is in gold.
import type { IsoDate } from '../../dates';
import { type AnyModel, model, type ModelGroup } from '../../pipeline/model';
import { descending, min } from '../../sql/aggregates';
import { followLinks } from '../../sql/follow-links';
import { type Relation, table, unionOf } from '../../sql/relation';
import { columnOf, type Row, type RowOf } from '../../sql/row';
import { goldId } from '../ids';
import { patientsOf } from '../member-index';
import type { Staging } from '../staging';
import type { Transformer } from '../transformer';
import { addingToBase, sinceBase } from './amendment';

type IdKind = 'member key' | 'provider key';

const INDEX = { sent_id: 'text', current_id: 'text', gold_id: 'text', surrogate_id: 'text' } as const;

export const memberIndex = table('index.member', { ...INDEX, patient_id: 'text' });
export const providerIndex = table('index.provider', INDEX);
export const formerIds = table('index.former_id', { node: 'text', parent: 'text' });
export const currentIds = table('index.current_id', { node: 'text', root: 'text', depth: 'integer' });

const MENTION = { sent_id: 'text', surrogate_id: 'text' } as const;
type Mentions = Relation<RowOf<typeof MENTION>>;

function mentionsIn({ rows, mapped }: Transformer, kind: IdKind, baseShard?: IsoDate): Mentions[] {
  const dated = rows.select((row) => ({ ...row, _shard: columnOf(row, '_shard', 'date') }));
  return [...mapped]
    .filter((field) => rows.row[field]?.kind === kind)
    .map((field) =>
      sinceBase(dated, baseShard).select((row) => ({
        sent_id: columnOf(row, field, 'text'),
        surrogate_id: columnOf(row, '_surrogate_id', 'text'),
      })),
    );
}

const firstMentions = (mentions: readonly Mentions[]): Mentions =>
  unionOf(MENTION, mentions)
    .where((row) => row.sent_id.isNotNull())
    .groupBy(
      ({ sent_id }) => ({ sent_id }),
      (row) => ({ surrogate_id: min(row.surrogate_id) }),
    );

/** The ids that claims name are a table of their own, so that an amendment need not read the earlier claims for them. */
function idsNamed(staging: Staging, kind: IdKind, name: string): { onClaims: AnyModel; named: Mentions } {
  const { transformers, claimTransformers, baseShard } = staging;
  const onClaims = model(name, firstMentions(claimTransformers.flatMap((each) => mentionsIn(each, kind, baseShard))));
  const elsewhere = transformers
    // A cross-reference names ids without making anyone a member.
    .filter((transformer) => !claimTransformers.includes(transformer) && transformer.target !== 'former_member_id')
    .flatMap((transformer) => mentionsIn(transformer, kind));
  return { onClaims: addingToBase(onClaims, baseShard), named: firstMentions([onClaims.table, ...elsewhere]) };
}

export function memberIndexGroup(staging: Staging): ModelGroup {
  const links = staging
    .rows('former_member_id')
    .where((link) => link.former_member_id.ne(link.member_id))
    .lastPer(
      (link) => [link.former_member_id],
      (link) => [link.effective_date, link._shard, link._file, link._record, link._slot],
    )
    .select((link) => ({ node: link.former_member_id.asText(), parent: link.member_id.asText() }));

  // A patient id that is known under any of a member's ids is that member's.
  const patients = patientsOf(staging.partner)
    .leftJoin(
      currentIds,
      (patient, current) => patient.partner_member_id.asText().eq(current.node),
      (patient, { root, depth }) => ({
        ...patient,
        depth,
        current_id: root.orElse(patient.partner_member_id.asText()),
      }),
    )
    .firstPer(
      (patient) => [patient.current_id],
      (patient) => [descending(patient.imported), patient.depth, patient.partner_member_id],
    );

  const { onClaims, named: ids } = idsNamed(staging, 'member key', 'index.claim_member');
  const index = ids
    .leftJoin(
      currentIds,
      (named, current) => named.sent_id.eq(current.node),
      (named, current) => ({ ...named, current_id: current.root.orElse(named.sent_id) }),
    )
    .leftJoin(
      patients,
      (member, patient) => member.current_id.eq(patient.current_id),
      (member, { patient_id }) => ({
        ...member,
        gold_id: goldId(staging.partner.name, 'member', member.current_id),
        patient_id,
      }),
    );
  return {
    name: 'member-index',
    label: 'Build the member index',
    workflow: 'buildIndices',
    models: [
      model('index.former_id', links),
      model('index.current_id', followLinks(formerIds)),
      onClaims,
      model('index.member', index),
    ],
  };
}

export function providerIndexGroup(staging: Staging): ModelGroup {
  const { onClaims, named: ids } = idsNamed(staging, 'provider key', 'index.claim_provider');
  const index = ids.select((named) => ({
    ...named,
    current_id: named.sent_id,
    gold_id: goldId(staging.partner.name, 'provider', named.sent_id),
  }));
  return {
    name: 'provider-index',
    label: 'Build the provider index',
    workflow: 'buildIndices',
    models: [onClaims, model('index.provider', index)],
  };
}

/** Swaps the partner's id in every member and provider column for gold's. */
export function withGoldIds<R extends Row>(rows: Relation<R>): Relation<R> {
  return Object.entries(rows.row).reduce((swapped, [name, { kind }]) => {
    if (kind !== 'member key' && kind !== 'provider key') return swapped;
    return swapped.leftJoin(
      table(kind === 'member key' ? 'index.member' : 'index.provider', INDEX),
      (row, entry) => columnOf(row, name, 'text').eq(entry.sent_id),
      (row, entry) => ({ ...row, [name]: columnOf(entry, 'gold_id', kind) }),
    );
  }, rows);
}
