import { randomUUID } from 'node:crypto';
import { MEMBER_INDEX_DATASET, memberIndexEntries } from '../../domain/claims/member-index';
import { findNamed } from '../../domain/config';
import { listed } from '../../domain/entities/entity';
import type { EntityState } from '../../domain/entities/state';
import { changesSince } from '../../domain/entities/tables';
import { UsageError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import { literal } from '../../domain/sql/expr';
import { jsonText } from '../../domain/sql/functions';
import { schemaOfRelation, tableLike } from '../../domain/sql/relation';
import { appendToMemberIndex } from '../claims/append-members';
import { dropTable } from '../drop-table';
import type { EntityTable } from './entity-table';

export function memberIndexKeyOf({ entity, context }: EntityTable, partner: string): string {
  if (listed(entity.key).join() !== 'member_id') {
    throw new UsageError(`${entity.name} cannot feed the member index, as its key is not member_id.`);
  }
  return findNamed('partner', partner, context.config.partners).memberIndexKey;
}

/**
 * A member's `patient_id` is entered as an import would enter it. A member without one becomes the patient of the same
 * id, unless the index has a link already. A deleted member's link stays, as its claims still need it.
 */
export async function feedMemberIndex(
  table: EntityTable,
  partner: string,
  state: EntityState,
  after: number,
): Promise<void> {
  const { warehouse } = table.context;
  const key = memberIndexKeyOf(table, partner);
  const members = changesSince(table.entity.name, after)
    .where(({ document }) => document.isNotNull())
    .select(({ document }) => ({
      id: jsonText(document, '$.member_id'),
      patient: jsonText(document, '$.patient_id').nullIf(''),
    }));
  const { path, rows } = await warehouse.download(members, table.bindings(state, after));
  if (rows === 0) return;
  const changed = await warehouse.adopt(path, rows, {
    dataset: MEMBER_INDEX_DATASET,
    name: 'feed',
    key: fingerprint(randomUUID()),
    columns: schemaOfRelation(members),
  });
  const entries = tableLike('changed', members).leftJoin(
    memberIndexEntries.where((entry) => entry.partner.eq(key)),
    ({ id }, entry) => id.asKey('member').eq(entry.partner_member_id),
    ({ id, patient }, entry) => ({
      partner: literal('text', key),
      partner_member_id: id.asKey('member'),
      patient_id: patient.orElse(entry.patient_id, id),
    }),
  );
  await appendToMemberIndex(entries, { changed }, warehouse).finally(() => dropTable(changed, warehouse));
}
