// The member index ties a partner's member to one of our patients.
import { z } from 'zod';
import { column } from '../layout/column';
import { defineLayout, loadedSchema } from '../layout/layout';
import { tableRefSchema } from '../pipeline/tables';
import type { Expr } from '../sql/expr';
import { type Relation, table, unionOf } from '../sql/relation';
import { columnOf } from '../sql/row';
import { goldId } from './ids';
import { layoutOf, memberColumnOf, type Partner } from './partner';

export const MEMBER_INDEX = 'member_index';
export const MEMBER_INDEX_DATASET = { project: '_shared', name: 'member_index', owner: 'all' };

export const memberIndexFile = defineLayout({
  pattern: '*',
  columns: {
    partner: column.text({ required: true }),
    partner_member_id: column.memberId({ required: true }),
    patient_id: column.text({ required: true }),
  },
});

/** Each import is a part. Of a member's entries, that with the highest `generation` holds. */
export const MEMBER_INDEX_COLUMNS = {
  partner: 'text',
  partner_member_id: 'member key',
  patient_id: 'text',
  generation: 'integer',
} as const;

export const memberIndexStateSchema = z.object({
  format: z.literal(1),
  generation: z.number(),
  imports: z.array(tableRefSchema),
});
export type MemberIndexState = z.infer<typeof memberIndexStateSchema>;

export const memberIndexEntries = table(MEMBER_INDEX, MEMBER_INDEX_COLUMNS).lastPer(
  (entry) => [entry.partner, entry.partner_member_id],
  (entry) => [entry.generation],
);

export const rosterName = (layout: string): string => `roster.${layout}`;

export type Patient = { partner_member_id: Expr<'member key'>; patient_id: Expr<'text'>; imported: Expr<'boolean'> };

/**
 * The patient of each member that has one. Enrolment is worked out from every roster in silver, never stored, so it
 * cannot depend on the order of arrival, and an import always outranks it.
 */
export function patientsOf(partner: Partner): Relation<Patient> {
  const imported = memberIndexEntries
    .where((entry) => entry.partner.eq(partner.memberIndexKey))
    .select(({ partner_member_id, patient_id }) => ({
      partner_member_id,
      patient_id,
      imported: patient_id.isNotNull(),
    }));
  const rosters = partner.enrolMembersFrom.map((name) => {
    const layout = layoutOf(partner, name);
    return table(rosterName(name), loadedSchema(layout)).select((row) => ({
      id: columnOf(row, memberColumnOf(layout) ?? '', 'member key'),
    }));
  });
  const enrolled = unionOf({ id: 'member key' }, rosters)
    .where(({ id }) => id.isNotNull())
    .distinct()
    .without(imported, ({ id }, entry) => id.eq(entry.partner_member_id))
    .select(({ id }) => ({
      partner_member_id: id,
      patient_id: goldId(partner.memberIndexKey, 'patient', id),
      imported: id.isNull(),
    }));
  return imported.unionAll(enrolled);
}
