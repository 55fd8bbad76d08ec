// The merges that both kinds of document share. Each adds columns to the one row that a participant has.
import { pick } from '../objects';
import { type Expr, literal } from '../sql/expr';
import type { Relation } from '../sql/relation';
import type { Row } from '../sql/row';
import { type Bucketed, ROW_BYTES, weigh, type Weights, type Within } from './buckets';
import { FIELDS } from './fields';
import { type JsonValue, listBy, objectOf, orEmpty } from './json';
import { type LinkedTables, pathsOf } from './link';

type Text = Expr<'text'>;
type Participant = Pick<LinkedTables['participant']['row'], (typeof FIELDS.participant)[number] | 'family_id'>;
type WithStudy = Participant & { study: JsonValue };
type WithDemographics = WithStudy & Record<(typeof FIELDS.demographic)[number], Text>;
type WithDiagnoses = WithDemographics & { diagnoses: JsonValue };
/** `hpo` lacks `shared_hpo_ids`, which depends on whose document it stands in. */
type WithPhenotypes = WithDiagnoses & { hpo: JsonValue };
export type Person = WithPhenotypes & { available_data_types: JsonValue };

export type Ancestors = Relation<{ term: Text; ancestor: Text }>;
/** Values that belong to something: a participant's terms, or a family's. */
export type Owned = Relation<{ owner: Text; value: Text }>;

/** For each owner in a bucket, the sorted list of its distinct values. */
export function setsOf(values: Owned, within: Within): Relation<{ owner: Text; list: JsonValue }> {
  return values
    .where(({ owner, value }) => within(owner).and(value.isNotNull()))
    .distinct()
    .groupBy(
      ({ owner }) => ({ owner }),
      ({ value }) => ({ list: listBy(value, value) }),
    );
}

const weighPeople = <R extends Participant & Row>(people: Relation<R>): Weights =>
  weigh(
    people,
    ({ kf_id }) => kf_id,
    () => literal('integer', 3 * ROW_BYTES),
  );

export function positiveTerms({ phenotype }: LinkedTables): Owned {
  return phenotype
    .where(({ observed, hpo_id }) => observed.eq('positive').and(hpo_id.isNotNull()))
    .select(({ participant_id, hpo_id }) => ({ owner: participant_id, value: hpo_id }));
}

export function dataTypes(tables: LinkedTables): Owned {
  return tables.genomic_file.join(
    pathsOf(tables),
    (file, path) => file.sequencing_experiment_id.eq(path.experiment_id),
    ({ data_type }, { participant_id }) => ({ owner: participant_id, value: data_type }),
  );
}

export function withStudy({ participant, study }: LinkedTables): Relation<WithStudy> {
  return participant.leftJoin(
    study.select((row) => ({ id: row.kf_id, json: objectOf(pick(row, FIELDS.study)) })),
    ({ study_id }, { id }) => study_id.eq(id),
    (row, { json }) => ({ ...pick(row, [...FIELDS.participant, 'family_id']), study: json }),
  );
}

export function withDemographics(people: Relation<WithStudy>, tables: LinkedTables): Relation<WithDemographics> {
  return people.leftJoin(
    tables.demographic,
    ({ kf_id }, { participant_id }) => kf_id.eq(participant_id),
    (person, row) => ({ ...person, ...pick(row, FIELDS.demographic) }),
  );
}

export function withDiagnoses(
  people: Relation<WithDemographics>,
  { diagnosis }: LinkedTables,
): Bucketed<WithDiagnoses> {
  const lists = (within: Within): Relation<{ owner: Text; list: JsonValue }> =>
    diagnosis
      .where(({ participant_id }) => within(participant_id))
      .groupBy(
        ({ participant_id }) => ({ owner: participant_id }),
        (row) => ({ list: listBy(objectOf(pick(row, FIELDS.diagnosis)), row.kf_id) }),
      );
  return {
    weights: weighPeople(people).unionAll(weigh(diagnosis, ({ participant_id }) => participant_id)),
    query: (within) =>
      people
        .where(({ kf_id }) => within(kf_id))
        .leftJoin(
          lists(within),
          ({ kf_id }, { owner }) => kf_id.eq(owner),
          (person, { list }) => ({ ...person, diagnoses: orEmpty(list) }),
        ),
  };
}

function hpoObjects(
  tables: LinkedTables,
  ancestors: Ancestors,
  within: Within,
): Relation<{ owner: Text; hpo: JsonValue }> {
  const inherited = positiveTerms(tables).join(
    ancestors,
    ({ value }, { term }) => value.eq(term),
    ({ owner }, { ancestor }) => ({ owner, value: ancestor }),
  );
  return tables.phenotype
    .where(({ participant_id }) => within(participant_id))
    .groupBy(
      ({ participant_id }) => ({ owner: participant_id }),
      ({ kf_id, hpo_id, observed, phenotype, age_at_event_days, created_at, modified_at }) => ({
        hpo_ids: listBy(hpo_id.onlyIf(observed.eq('positive')), kf_id),
        negative_hpo_ids: listBy(hpo_id.onlyIf(observed.eq('negative')), kf_id),
        observed: listBy(observed.onlyIf(observed.isIn(['positive', 'negative']).and(hpo_id.isNotNull())), kf_id),
        phenotype: listBy(phenotype, kf_id),
        age_at_event_days: listBy(age_at_event_days, kf_id),
        created_at: listBy(created_at, kf_id),
        modified_at: listBy(modified_at, kf_id),
      }),
    )
    .leftJoin(
      setsOf(inherited, within),
      (own, ancestral) => own.owner.eq(ancestral.owner),
      ({ owner, ...lists }, { list }) => ({ owner, hpo: objectOf({ ...lists, ancestral_hpo_ids: orEmpty(list) }) }),
    );
}

export function withPhenotypes(
  people: Relation<WithDiagnoses>,
  tables: LinkedTables,
  ancestors: Ancestors,
): Bucketed<WithPhenotypes> {
  return {
    weights: weighPeople(people).unionAll(weigh(tables.phenotype, ({ participant_id }) => participant_id)),
    query: (within) =>
      people
        .where(({ kf_id }) => within(kf_id))
        .leftJoin(
          hpoObjects(tables, ancestors, within),
          ({ kf_id }, { owner }) => kf_id.eq(owner),
          (person, { hpo }) => ({ ...person, hpo }),
        ),
  };
}

export function withDataTypes(people: Relation<WithPhenotypes>, types: Owned): Bucketed<Person> {
  return {
    weights: weighPeople(people),
    query: (within) =>
      people
        .where(({ kf_id }) => within(kf_id))
        .leftJoin(
          setsOf(types, within),
          ({ kf_id }, { owner }) => kf_id.eq(owner),
          (person, { list }) => ({ ...person, available_data_types: orEmpty(list) }),
        ),
  };
}
