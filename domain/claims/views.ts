// What users query by name, beside the gold tables.
import { type Layout, loadedSchema } from '../layout/layout';
import { REJECTS, rejectsOf } from '../layout/rejects';
import { keysOf, omit, pick } from '../objects';
import type { AnyModel } from '../pipeline/model';
import { listOf } from '../sql/aggregates';
import { struct } from '../sql/functions';
import { type Relation, table, unionOf } from '../sql/relation';
import { columnOf, type Row } from '../sql/row';
import { GOLD, type GoldName } from './gold';
import { goldTable } from './gold-tables';
import { patientsOf } from './member-index';
import { memberColumnOf, type Partner, rejectsName, silverName } from './partner';
import type { MedicalType } from './targets';

/** Adds to each parent the list of its children. It is NULL where there are none. */
function nest(
  parents: Relation<Row>,
  key: string,
  name: string,
  child: GoldName,
  order: readonly string[],
): Relation<Row> {
  const children: Relation<Row> = goldTable(child);
  const lists = children.groupBy(
    (row) => ({ key: columnOf(row, key, 'text') }),
    (row) => ({ list: listOf(struct(omit(row, [key, 'partner'])), Object.values(pick(row, order))) }),
  );
  return parents.leftJoin(
    lists,
    (parent, other) => columnOf(parent, key, 'text').eq(other.key),
    (parent, { list }) => ({ ...parent, [name]: list }),
  );
}

function nestedClaims(type: MedicalType): AnyModel {
  const withLines = nest(goldTable(`${type}_claim`), 'claim_id', 'lines', `${type}_line`, ['line_number']);
  const withDiagnoses = nest(withLines, 'claim_id', 'diagnoses', 'claim_diagnosis', ['position']);
  return {
    name: `${type}_nested`,
    query: nest(withDiagnoses, 'claim_id', 'procedures', 'claim_procedure', ['position']),
  };
}

/** The 14 tables and the three nested views. Lists cannot spill to disk, so they are made on reading, not stored. */
export function goldViews(): AnyModel[] {
  const spanOrder = ['start_date', 'surrogate_id'];
  const covered = nest(goldTable('member'), 'member_id', 'eligibility', 'eligibility', spanOrder);
  return [
    ...keysOf(GOLD).map((name) => ({ name, query: goldTable(name) })),
    { name: 'member_nested', query: nest(covered, 'member_id', 'attribution', 'attribution', spanOrder) },
    nestedClaims('professional'),
    nestedClaims('facility'),
  ];
}

/** The patient is joined on reading, so that a later import of members needs neither the raw files nor a rewrite. */
function silverView(partner: Partner, name: string, layout: Layout): AnyModel {
  const rows = table(silverName(name), loadedSchema(layout)).select(
    ({ _surrogate_id, _file, _record, _shard, ...columns }): Row => ({
      ...columns,
      identifier: struct({ surrogate_id: _surrogate_id, file: _file, record_number: _record, shard: _shard }),
    }),
  );
  const member = memberColumnOf(layout);
  if (member === undefined) return { name: silverName(name), query: rows };
  const query = rows.leftJoin(
    patientsOf(partner),
    (row, patient) => columnOf(row, member, 'member key').eq(patient.partner_member_id),
    (row, { patient_id }) => ({
      ...row,
      patient: struct({ patient_id, partner_member_id: columnOf(row, member, 'text') }),
    }),
  );
  return { name: silverName(name), query };
}

export function allRejects(partner: Partner): ReturnType<typeof rejectsOf> {
  return unionOf(
    REJECTS,
    Object.keys(partner.layouts).map((name) => rejectsOf(rejectsName(name), name)),
  );
}

export function silverViews(partner: Partner): AnyModel[] {
  return [
    ...Object.entries(partner.layouts).map(([name, layout]) => silverView(partner, name, layout)),
    { name: 'rejects', query: allRejects(partner) },
  ];
}
