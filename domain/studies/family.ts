// A family is everyone with one `family_id`. A participant without one is a family of one.
import { pick } from '../objects';
import { count, countWhere, firstBy, max, over } from '../sql/aggregates';
import type { Expr } from '../sql/expr';
import { choose, concat } from '../sql/functions';
import type { Relation } from '../sql/relation';
import { type Bucketed, ROW_BYTES, weigh, type Within } from './buckets';
import { FIELDS } from './fields';
import { EMPTY_LIST, type JsonValue, listBy, listOfOne, objectOf, orEmpty, sizeOf, withFields } from './json';
import type { LinkedTables } from './link';
import { type Owned, type Person, positiveTerms, setsOf } from './participants';

type Text = Expr<'text'>;
type Members = Relation<{ id: Text; family: Text; is_proband: Expr<'boolean'>; size: Expr<'integer'> }>;
/** `relation` is what the relative is to the person. */
type Relatives = Relation<{ person: Text; relative: Text; relation: Text }>;
type Family = { family: Text; composition: Text; shared_hpo_ids: JsonValue; family_data_types: JsonValue };

/** A participant's document, up to its samples and files. */
export type Profile = { kf_id: Text; profile: JsonValue };

const familyOf = ({ family_id, kf_id }: { family_id: Text; kf_id: Text }): Text =>
  concat('family ', family_id).orElse(concat('participant ', kf_id));

function membersOf({ participant }: LinkedTables, within: Within): Members {
  return participant
    .select((row) => ({ id: row.kf_id, family: familyOf(row), is_proband: row.is_proband.orElse(false) }))
    .where(({ family }) => within(family))
    .select((row) => ({ ...row, size: over(count(), { partitionBy: [row.family] }) }));
}

/** Each row counts in both directions, and each pair once. Where rows disagree, the first by id counts. */
function relativesOf({ family_relationship }: LinkedTables, members: Members): Relatives {
  return family_relationship
    .matching(members, ({ participant_id }, { id }) => participant_id.eq(id))
    .explode(({ kf_id, participant_id, relative_id, ...row }) => [
      { kf_id, person: participant_id, relative: relative_id, relation: row.relative_to_participant_relation },
      { kf_id, person: relative_id, relative: participant_id, relation: row.participant_to_relative_relation },
    ])
    .groupBy(
      ({ person, relative }) => ({ person, relative }),
      ({ relation, kf_id }) => ({ relation: firstBy(relation, kf_id) }),
    );
}

function compositionsOf(members: Members, relatives: Relatives): Relation<{ family: Text; composition: Text }> {
  const parents = relatives.groupBy(
    ({ person }) => ({ person }),
    ({ relation }) => {
      const has = (parent: string): Expr<'integer'> => max(choose('integer', [[relation.lower().eq(parent), 1]], 0));
      return { parents: has('mother').plus(has('father')) };
    },
  );
  // `parents` is NULL for a member without relatives.
  return members
    .leftJoin(
      parents,
      ({ id }, { person }) => id.eq(person),
      (member, { parents }) => ({ ...member, parents }),
    )
    .groupBy(
      ({ family }) => ({ family }),
      ({ is_proband, parents }) => ({
        probands: countWhere(is_proband),
        related: count(parents),
        ofProbands: max(parents.onlyIf(is_proband)),
        ofAnyone: max(parents),
      }),
    )
    .select(({ family, probands, related, ofProbands, ofAnyone }) => {
      const parents = choose('integer', [[probands.gt(0), ofProbands]], ofAnyone);
      const isAlone = family.matches('^participant ');
      const composition = choose(
        'text',
        [
          [parents.eq(2).and(related.gt(3)), 'trio+'],
          [parents.eq(2), 'trio'],
          [parents.eq(1).and(related.gt(2)), 'duo+'],
          [parents.eq(1), 'duo'],
          [parents.eq(0).or(isAlone.and(probands.eq(0))), 'other'],
        ],
        'proband-only',
      );
      return { family, composition };
    });
}

function familiesOf(tables: LinkedTables, types: Owned, within: Within): Relation<Family> {
  const members = membersOf(tables, within);
  const byFamily = (values: Owned): Relation<{ owner: Text; value: Text; size: Expr<'integer'> }> =>
    values.join(
      members,
      ({ owner }, { id }) => owner.eq(id),
      ({ value }, { family, size }) => ({ owner: family, value, size }),
    );
  const shared = byFamily(
    positiveTerms(tables)
      .matching(members, ({ owner }, { id }) => owner.eq(id))
      .distinct(),
  )
    .groupBy(
      (row) => row,
      () => ({ holders: count() }),
    )
    .where(({ holders, size }) => holders.eq(size));
  const setsFrom = <R extends Owned['row']>(values: Relation<R>): ReturnType<typeof setsOf> =>
    setsOf(
      values.select(({ owner, value }) => ({ owner, value })),
      within,
    );
  return compositionsOf(members, relativesOf(tables, members))
    .leftJoin(
      setsFrom(shared),
      ({ family }, { owner }) => family.eq(owner),
      (row, { list }) => ({ ...row, shared_hpo_ids: orEmpty(list) }),
    )
    .leftJoin(
      setsFrom(byFamily(types)),
      ({ family }, { owner }) => family.eq(owner),
      (row, { list }) => ({ ...row, family_data_types: orEmpty(list) }),
    );
}

function phenotypeOf(hpo: JsonValue, shared_hpo_ids: JsonValue): JsonValue {
  return objectOf({ hpo: withFields(hpo, { shared_hpo_ids }) }).onlyIf(hpo.isNotNull());
}

function memberLists(
  people: Relation<Person & Family>,
  relatives: Relatives,
): Relation<{ owner: Text; list: JsonValue }> {
  const asMembers = people.select((person) => ({
    id: person.kf_id,
    family: person.family,
    member: objectOf({
      ...pick(person, [...FIELDS.member, ...FIELDS.demographic, 'available_data_types', 'study']),
      phenotype: phenotypeOf(person.hpo, person.shared_hpo_ids),
    }),
  }));
  return people
    .join(
      asMembers,
      (person, other) => person.family.eq(other.family).and(person.kf_id.ne(other.id)),
      ({ kf_id }, { id, member }) => ({ owner: kf_id, id, member }),
    )
    .leftJoin(
      relatives,
      ({ owner, id }, { person, relative }) => owner.eq(person).and(id.eq(relative)),
      (row, { relation }) => ({ ...row, relationship: relation.orElse('member') }),
    )
    .groupBy(
      ({ owner }) => ({ owner }),
      ({ member, relationship, id }) => ({ list: listBy(withFields(member, { relationship }), id) }),
    );
}

function profileOf(person: Person & Family, members: JsonValue): JsonValue {
  const composition = objectOf({
    ...pick(person, ['composition', 'shared_hpo_ids']),
    available_data_types: person.family_data_types,
    family_members: orEmpty(members),
  });
  return objectOf({
    ...pick(person, [...FIELDS.participant, ...FIELDS.demographic, 'available_data_types', 'study', 'diagnoses']),
    aliases: EMPTY_LIST,
    phenotype: phenotypeOf(person.hpo, EMPTY_LIST),
    family: objectOf({ family_id: person.family_id, family_compositions: listOfOne(composition) }),
  });
}

export function withFamily(people: Relation<Person>, tables: LinkedTables, types: Owned): Bucketed<Profile> {
  // Each member stands in the document of every other.
  const weights = weigh(people, familyOf, (person) =>
    sizeOf(person.hpo)
      .plus(2 * ROW_BYTES)
      .times(over(count(), { partitionBy: [familyOf(person)] })),
  );
  return {
    weights,
    query(within) {
      const inFamilies = people
        .where((person) => within(familyOf(person)))
        .join(
          familiesOf(tables, types, within),
          (person, { family }) => familyOf(person).eq(family),
          (person, family) => ({ ...person, ...family }),
        );
      return inFamilies.leftJoin(
        memberLists(inFamilies, relativesOf(tables, membersOf(tables, within))),
        ({ kf_id }, { owner }) => kf_id.eq(owner),
        (person, { list }) => ({ kf_id: person.kf_id, profile: profileOf(person, list) }),
      );
    },
  };
}
