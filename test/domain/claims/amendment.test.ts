import fc from 'fast-check';
import { prunePartner } from '../../../activities/claims/prune';
import { queryPartner } from '../../../activities/claims/query';
import { releasesOf } from '../../../activities/claims/records';
import { column, defineLayout, definePartner, mapTo } from '../../../client';
import { GOLD } from '../../../domain/claims/gold';
import { loadThenPolish } from '../../../domain/claims/load-then-polish';
import { type Partner, VERSION_RULES } from '../../../domain/claims/partner';
import { mapValues } from '../../../domain/objects';
import { max, over } from '../../../domain/sql/aggregates';
import { writeFiles } from '../../support/folders';
import { openHome } from '../../support/work';
import { type Cells, type Drop, FEBRUARY, filesOf, JANUARY, MARCH, payer } from './payer';

async function open(partner: Partner) {
  const { runJob, work } = await openHome({ partners: [partner] });
  const release = async () => (await work(({ warehouse }) => releasesOf(warehouse, partner, 'payer').latest()))!.value;
  return {
    /** Gives the shard of the base that the release stands on. */
    async run(files: Record<string, string[]>) {
      await loadThenPolish({ partner: 'payer', from: writeFiles(files) }, runJob);
      return (await release()).base?.shard;
    },
    prune: () => work((context) => prunePartner(partner, { keep: 1 }, context)),
    async everything() {
      const { tables, totals, reconciliation, checks } = await release();
      const queries = Object.keys(GOLD).map((name) => `FROM ${name} ORDER BY ALL`);
      return {
        gold: await work((context) => queryPartner(partner, {}, queries, context)),
        rows: mapValues(tables, ({ rows }) => rows),
        checks: checks.filter(({ name }) => name !== 'sharp_change'),
        ...{ totals, reconciliation },
      };
    },
  };
}

// Few ids, keys and amounts, so that later deliveries correct, reverse, repeat and precede earlier ones in every way.
const version = fc.record({
  number: fc.nat(149),
  version: fc.nat(2),
  kind: fc.constantFrom('original', 'adjustment', 'reversal'),
  pointsBack: fc.option(fc.integer({ min: 1, max: 9 }), { freq: 2 }),
  key: fc.nat(25),
  member: fc.nat(7),
  day: fc.integer({ min: 10, max: 14 }),
  header: fc.constantFrom(10, 20, ''),
  lines: fc.constantFrom([1], [1, 2], [1, 1], [1, 'x']),
  dx1: fc.constantFrom('', 'E119', 'I10'),
  isFill: fc.constantFrom(false, false, true),
});

function delivery(shard: string, size: number, seed: number): Cells[] {
  const versions = fc.sample(version, { seed, numRuns: size, unbiased: true });
  const distinct = new Map(versions.map((sent) => [`${sent.number}/${sent.version}`, sent]));
  return [...distinct.values()].flatMap(({ number, pointsBack, key, member, day, lines, isFill, ...same }) =>
    lines.map((line) => ({
      ...same,
      ...{ shard, line, paid: 5, id: `c${number}`, key: `K${key}`, member: `M${member}`, type: isFill ? 'fill' : '' },
      ...{ processed: `2024-01-${day}`, from: '2024-01-05', replaces: pointsBack ? `c${number - pointsBack}` : '' },
    })),
  );
}

// The rule `final` takes the same steps as `number`.
test.each(['number', 'pointer', 'reversal'] as const)(
  'under the %s rule, amending gives the gold and the proof of a full build',
  async (rule) => {
    const partner = payer({ maxRejectShare: 1, versions: { facility: rule, pharmacy: rule } });
    const seed = VERSION_RULES.indexOf(rule) * 10;
    const drops: Drop[] = [
      { claims: delivery(JANUARY, 400, seed + 1), lines: [{ id: 'nobody', line: 1, paid: 3 }] },
      { claims: delivery(FEBRUARY, 25, seed + 2), ids: [{ current: 'M1', former: 'M2', shard: FEBRUARY }] },
      { claims: delivery(MARCH, 25, seed + 3), lines: [{ id: 'c1', line: 7, paid: 4, shard: MARCH }] },
    ];
    // Under this rule each version has an id of its own.
    if (rule === 'reversal')
      for (const claim of drops.flatMap(({ claims }) => claims!))
        Object.assign(claim, { id: `${claim.id}-${claim.version}-${claim.kind}`, version: '' });
    const [amended, rebuilt] = [await open(partner), await open(partner)];
    for (const drop of drops) {
      expect(await amended.run(filesOf(drop))).toBe(JANUARY);
      await amended.prune();
    }
    expect(await rebuilt.run(Object.assign({}, ...drops.map(filesOf)))).toBe(MARCH);
    expect(await amended.everything()).toEqual(await rebuilt.everything());
  },
);

describe('a polish', () => {
  const columns = { id: column.claimId(), member: column.memberId(), paid: column.money() };
  const layouts = {
    claims: defineLayout({ pattern: 'claims_{yyyy-MM-dd}*.csv', columns }),
    codes: defineLayout({ pattern: 'codes_{yyyy-MM-dd}.csv', columns: { id: column.claimId(), code: column.text() } }),
  };
  const partnerPaying = (paid = (amount) => amount) =>
    definePartner({
      name: 'payer',
      layouts,
      transformers: ({ claims, codes }) => [
        mapTo('facility_claim', claims, (row) => ({
          claim_id: row.id,
          member_id: row.member,
          paid_amount: paid(row.paid),
        })),
        mapTo('facility_diagnosis', codes, (row) => ({ claim_id: row.id, code: row.code })),
      ],
    });
  const claims = (shard: string, count: number, paid = 1) => ({
    [`claims_${shard}.csv`]: ['id,member,paid', ...Array.from({ length: count }, (_, n) => `${shard}-${n},M,${paid}`)],
  });
  const codes = (shard: string, code: string) => ({ [`codes_${shard}.csv`]: ['id,code', `${JANUARY}-0,${code}`] });

  test('amends a claim whose codes come later, and builds afresh once a quarter has been added or a file corrected', async () => {
    const home = await open(partnerPaying());
    await home.run({ ...claims(JANUARY, 19), ...codes(JANUARY, 'I10') });
    expect(await home.run({ ...claims(FEBRUARY, 4), ...codes(FEBRUARY, 'E119') })).toBe(JANUARY);
    const { gold } = await home.everything();
    expect(gold[Object.keys(GOLD).indexOf('claim_diagnosis')]).toMatchObject([{ code: 'E119' }]);
    expect(await home.run(claims(MARCH, 1))).toBe(MARCH);
    expect(await home.run({ ...claims(JANUARY, 19, 2), ...claims('2024-04-30', 1) })).toBe('2024-04-30');
  });

  test('has no base where a mapping looks at other rows than its own', async () => {
    const home = await open(partnerPaying((amount) => over(max(amount), {})));
    expect(await home.run(claims(JANUARY, 20))).toBeUndefined();
  });
});
