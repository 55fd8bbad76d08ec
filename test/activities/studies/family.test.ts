import { base, buildStudy, filesOf, writeStudy } from '../../support/studies';

/** Who, their relative, what the relative is to them, and the other way round. */
type Tie = [string, string, string | undefined, string?];
interface Case {
  expected: string;
  ties: Tie[];
  probands?: string[];
  others?: string[];
}

const mother: Tie = ['child', 'mother', 'mother', 'child'];
const father: Tie = ['child', 'father', 'father', 'child'];
const herParents: Tie[] = [
  ['mother', 'granny', 'mother', 'child'],
  ['mother', 'grandad', 'father', 'child'],
];

const CASES: Record<string, Case> = {
  'a child and both parents': { expected: 'trio', ties: [mother, father] },
  'with a grandfather added': { expected: 'trio+', ties: [mother, father, ['father', 'grandad', 'father', 'child']] },
  'a child and a mother': { expected: 'duo', ties: [mother] },
  'with her uncle added': { expected: 'duo+', ties: [mother, ['mother', 'uncle', 'uncle', 'niece']] },
  'a proband, a mother and her two parents': { expected: 'duo+', ties: [mother, ...herParents] },
  'the same without a proband': { expected: 'trio+', ties: [mother, ...herParents], probands: [] },
  'a proband and a grandfather': { expected: 'other', ties: [['child', 'grandad', 'grandfather', 'grandchild']] },
  'a grandmother and a stepfather are no parents': {
    expected: 'other',
    ties: [
      ['child', 'granny', 'grandmother'],
      ['child', 'step', 'stepfather'],
    ],
  },
  'two mothers are no trio': { expected: 'duo+', ties: [mother, ['child', 'second', 'mother']] },
  'a relation in capitals counts': {
    expected: 'trio',
    ties: [
      ['child', 'mother', 'MOTHER'],
      ['child', 'father', 'Father'],
    ],
  },
  'a row from the side of the parent counts': { expected: 'duo', ties: [['father', 'child', 'child', 'father']] },
  'a tie stored both ways counts once': { expected: 'duo', ties: [mother, ['mother', 'child', 'child', 'mother']] },
  twins: { expected: 'other', ties: [['child', 'twin', 'twin', 'twin']] },
  'a tie without a relation': { expected: 'other', ties: [['child', 'someone', undefined]] },
  'no ties': { expected: 'proband-only', ties: [], others: ['cousin'] },
  'ties that leave the proband out': { expected: 'proband-only', ties: herParents },
  'a member without ties does not make a plus': { expected: 'trio', ties: [mother, father], others: ['cousin'] },
  'of two probands the higher counts': {
    expected: 'duo+',
    ties: [
      ['child', 'half', 'sibling', 'sibling'],
      ['half', 'mother', 'mother'],
    ],
    probands: ['child', 'half'],
  },
};

const membersOf = ({ ties, others = [] }: Case) => [
  ...new Set(['child', ...others, ...ties.flatMap(([a, b]) => [a, b])]),
];
const TRIO = 'a child and both parents';
const DUO = 'a child and a mother';

let study: Awaited<ReturnType<typeof buildStudy>>;
const familyOf = (id: string) => study.participants[id].family.family_compositions[0];
const relationsOf = (id: string) =>
  familyOf(id).family_members.map((member: { relationship: string }) => member.relationship);

beforeAll(async () => {
  const cases = Object.entries(CASES);
  const terms = {
    [`${TRIO}/child`]: 'xxy',
    [`${TRIO}/mother`]: 'x',
    [`${TRIO}/father`]: 'yx',
    [`${DUO}/child`]: 'x',
    alone: 'z',
  };
  const rows = {
    participant: [
      ...cases.flatMap(([name, family]) =>
        membersOf(family).map((who) => ({
          kf_id: `${name}/${who}`,
          family_id: name,
          is_proband: (family.probands ?? ['child']).includes(who) ? 't' : 'f',
        })),
      ),
      { kf_id: 'alone', is_proband: 't' },
      { kf_id: 'no proband' },
    ],
    family_relationship: [
      ...cases.flatMap(([name, { ties }]) =>
        ties.map(([who, relative, relation, back]) => ({
          participant_id: `${name}/${who}`,
          relative_id: `${name}/${relative}`,
          relative_to_participant_relation: relation,
          participant_to_relative_relation: back,
        })),
      ),
      { participant_id: `${DUO}/child`, relative_id: `${TRIO}/father`, relative_to_participant_relation: 'father' },
    ],
    demographic: [{ participant_id: `${TRIO}/mother`, race: 'Asian', gender: 'female' }],
    phenotype: [
      ...Object.entries(terms).flatMap(([participant_id, ids]) =>
        [...ids].map((hpo_id) => ({ participant_id, hpo_id, observed: 'positive' })),
      ),
      { participant_id: `${TRIO}/mother`, hpo_id: 'y', observed: 'negative' },
    ],
    ...filesOf({ [`${TRIO}/child`]: ['VCF', 'BAM'], [`${TRIO}/mother`]: ['BAM'], [`${TRIO}/father`]: ['BAM', 'VCF'] }),
  };
  study = await buildStudy(writeStudy(rows));
});

test.each(Object.entries(CASES))('composition: %s', (name, family) => {
  for (const who of membersOf(family)) {
    expect(study.participants[`${name}/${who}`].family).toMatchObject({
      family_id: name,
      family_compositions: [{ composition: family.expected }],
    });
    expect(familyOf(`${name}/${who}`).family_members).toHaveLength(membersOf(family).length - 1);
  }
});

test('without a family id a proband is proband-only, and anyone else is other', () => {
  expect(study.participants.alone.family).toEqual({
    family_compositions: [
      { composition: 'proband-only', shared_hpo_ids: ['z'], available_data_types: [], family_members: [] },
    ],
  });
  expect(familyOf('no proband').composition).toBe('other');
});

test('data types are the union over the family, and shared terms the intersection of the observed ones', () => {
  for (const who of ['child', 'mother', 'father']) {
    expect(familyOf(`${TRIO}/${who}`)).toMatchObject({ available_data_types: ['BAM', 'VCF'], shared_hpo_ids: ['x'] });
  }
  expect(familyOf(`${DUO}/child`).shared_hpo_ids).toEqual([]);
});

test('a member is what they are to the participant, or a mere member', () => {
  expect(relationsOf(`${TRIO}/child`)).toEqual(['father', 'mother']);
  expect(relationsOf(`${TRIO}/father`)).toEqual(['child', 'member']);
  expect(relationsOf('twins/child')).toEqual(['twin']);
  expect(relationsOf('a tie stored both ways counts once/child')).toEqual(['mother']);
  expect(relationsOf('a tie without a relation/child')).toEqual(['member']);
});

test("a member has their own facts and the family's shared terms", () => {
  const own = study.participants[`${TRIO}/mother`];
  expect(own.phenotype.hpo.shared_hpo_ids).toEqual([]);
  expect(familyOf(`${TRIO}/child`).family_members[1]).toEqual({
    ...base(`${TRIO}/mother`),
    relationship: 'mother',
    is_proband: false,
    race: 'Asian',
    gender: 'female',
    available_data_types: ['BAM'],
    study: own.study,
    phenotype: { hpo: { ...own.phenotype.hpo, shared_hpo_ids: ['x'] } },
  });
});

test('a tie between two families is reported', () => {
  expect(study.warnings).toEqual([
    'family_relationship.relative_id, 1 row: left out: the two are not different members of one family.',
  ]);
});
