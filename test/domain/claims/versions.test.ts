import { createHash } from 'node:crypto';
import fc from 'fast-check';
import type { PartnerTestResult } from '../../../client';
import type { VersionRule } from '../../../domain/claims/partner';
import { type Cells, FEBRUARY, JANUARY, MARCH, polished } from './payer';

const O = (header: number, day: number, more: Cells = {}): Cells => ({
  kind: 'original',
  header,
  processed: `2024-01-${10 + day}`,
  ...more,
});
const A = (header: number, day: number, more: Cells = {}): Cells => ({ ...O(header, day, more), kind: 'adjustment' });
const R = (header: number, day: number, more: Cells = {}): Cells => ({ ...O(header, day, more), kind: 'reversal' });
const fills = (versions: Cells[]) => versions.map((version) => ({ ...version, type: 'fill' }));

/** The versions, the paid amounts of the final claims, and each version's outcome. */
type Story = [name: string, versions: Cells[], paid: number[], outcomes: string];

/** All of a rule's stories go through one run, each under a member of its own, with ids a, b, c in order by default. */
function tell(
  rule: VersionRule,
  stories: Story[],
  more: (result: () => PartnerTestResult, prefix: (name: string) => string) => void = () => {},
) {
  let result: PartnerTestResult;
  const prefix = (name: string) => `s${stories.findIndex((story) => story[0] === name)}-`;
  beforeAll(async () => {
    const claims = stories.flatMap(([name, versions]) =>
      versions.map((version, index) => ({
        key: 'K',
        ...version,
        member: prefix(name),
        id: prefix(name) + (version.id ?? 'abcdefg'[index]),
        replaces: version.replaces && prefix(name) + version.replaces,
      })),
    );
    result = await polished({ claims }, { versions: { facility: rule, pharmacy: rule } });
  });
  test.each(stories)('%s', (name, _, paid, outcomes) => {
    const own = <Row extends { partner_claim_id: string | null }>(rows: Row[]) =>
      rows.filter((row) => row.partner_claim_id!.startsWith(prefix(name)));
    const claims = own([...result.gold.facility_claim, ...result.gold.pharmacy_claim]);
    expect(claims.map(({ paid_amount }) => Number(paid_amount))).toEqual(paid);
    const asSent = own(result.gold.claim_version).sort(
      (x, y) => x.shard!.localeCompare(y.shard!) || x.record_number! - y.record_number!,
    );
    expect(asSent.map(({ outcome }) => outcome).join(' ')).toBe(outcomes);
  });
  more(() => result, prefix);
}

const claimId = (partnerId: string) => createHash('md5').update(`payer|facility|${partnerId}`).digest('hex');
const idOf = ({ gold }: PartnerTestResult, partnerId: string) =>
  gold.facility_claim.find((claim) => claim.partner_claim_id === partnerId)?.claim_id;

describe('by reversal and replacement under a natural key', () => {
  tell(
    'reversal',
    [
      ['a reversal cancels its original', [O(100, 1), R(100, 2)], [], 'reversed reversed'],
      ['also when it is sent negative', [O(100, 1), R(-100, 2)], [], 'reversed reversed'],
      ['also when it has no amount', [O(100, 1), R(0, 2)], [], 'reversed reversed'],
      ['a replacement stands', [O(100, 1), R(100, 2), A(80, 2)], [80], 'reversed reversed final'],
      ['also when its id sorts first', [O(100, 1), R(100, 2, { id: 'z' }), A(80, 2)], [80], 'reversed reversed final'],
      ['also for the same amount', [O(100, 1), R(100, 1), A(100, 1)], [100], 'reversed reversed final'],
      [
        'of two originals only the reversed one goes',
        [O(100, 1), O(50, 1), R(50, 2)],
        [100],
        'final reversed reversed',
      ],
      ['even if it is the earlier', [O(100, 1), O(50, 2), R(100, 3)], [50], 'reversed final reversed'],
      [
        'a replacement follows the original that was reversed',
        [O(100, 1), O(50, 1), R(50, 2), A(40, 2)],
        [100, 40],
        'final reversed reversed final',
      ],
      [
        'a late reversal leaves the replacement standing',
        [O(100, 1), A(80, 2), R(100, 3)],
        [80],
        'reversed final reversed',
      ],
      ['an adjustment without a reversal supersedes', [O(100, 1), A(80, 2)], [80], 'superseded final'],
      [
        'two corrections on one day',
        [O(100, 1), R(100, 1), A(80, 1, { id: 'z' }), R(80, 1), A(60, 1)],
        [60],
        'reversed reversed reversed reversed final',
      ],
      ['a reversal whose original never came is an orphan', [R(100, 2), A(80, 2)], [80], 'orphan final'],
      ['also for the amount of the replacement', [R(80, 2), A(80, 2)], [80], 'orphan final'],
      ['also by itself', [R(80, 2)], [], 'orphan'],
      [
        'claims with an empty key are kept apart',
        [O(100, 1, { key: '' }), O(50, 1, { key: '' }), A(7, 2, { key: '' })],
        [100, 50, 7],
        'final final final',
      ],
      [
        'a claim that comes again counts once',
        [O(100, 1, { loaded: JANUARY }), O(100, 1, { id: 'a', loaded: FEBRUARY, shard: FEBRUARY })],
        [100],
        'repeat final',
      ],
      ['also under another key', [O(100, 1), O(100, 1, { id: 'a', key: 'L', shard: FEBRUARY })], [100], 'repeat final'],
      [
        'a reversal that comes again cancels once',
        [O(50, 1), O(50, 1), R(50, 2), R(50, 2, { id: 'c', shard: FEBRUARY })],
        [50],
        'reversed final repeat reversed',
      ],
      ['fill, adjustment, reversal', fills([O(10, 1), A(12, 2), R(12, 3)]), [], 'superseded reversed reversed'],
      [
        "the same with the first fill's amount",
        fills([O(10, 1), A(12, 2), R(10, 3)]),
        [],
        'superseded reversed reversed',
      ],
      ['a fill that is reversed and sent anew', fills([O(10, 1), R(10, 2), O(11, 3)]), [11], 'reversed reversed final'],
    ],
    (result, prefix) => {
      test("a replacement keeps its original's claim id", () => {
        const [plain, ofTwo] = [
          prefix('a replacement stands'),
          prefix('a replacement follows the original that was reversed'),
        ];
        expect(idOf(result(), `${plain}c`)).toBe(claimId(`${plain}a`));
        expect(idOf(result(), `${ofTwo}d`)).toBe(claimId(`${ofTwo}b`));
      });
      test('a reversed claim nets to nothing, and orphans are reported', () => {
        const versions = result().gold.claim_version.filter((version) => version.partner_claim_id!.startsWith('s0-'));
        expect(versions).toMatchObject([
          { paid_amount: '100.00', claim_id: claimId('s0-a') },
          { paid_amount: '-100.00', claim_id: claimId('s0-a') },
        ]);
        expect(result().polish.warnings).toContain('Reversals whose claim never came: 3 (orphan_reversal)');
      });
    },
  );
});

describe('by version number under one claim id', () => {
  const v = (version: number) => ({ id: 'a', version });
  tell('number', [
    ['the highest number stands', [O(100, 1, v(9)), A(80, 1, v(10))], [80], 'superseded final'],
    ['also when it comes first', [A(80, 1, v(2)), O(100, 1, { ...v(1), shard: FEBRUARY })], [80], 'final superseded'],
    [
      'a reversal under the old number',
      [O(100, 1, v(1)), R(100, 2, v(1)), A(80, 2, v(2))],
      [80],
      'reversed reversed final',
    ],
    [
      'a reversal under the new number',
      [O(100, 1, v(1)), A(80, 2, v(2)), R(100, 2, v(2))],
      [80],
      'reversed final reversed',
    ],
    [
      'a last version that is a reversal',
      [O(100, 1, v(1)), A(80, 2, v(2)), R(80, 3, v(3))],
      [],
      'superseded reversed reversed',
    ],
    [
      'a replacement that is reversed on its day',
      [O(100, 1, v(1)), R(100, 2, v(1)), A(80, 2, v(2)), R(80, 2, v(2))],
      [],
      'reversed reversed reversed reversed',
    ],
    ['an orphan', [R(100, 2, v(1)), A(80, 2, v(2))], [80], 'orphan final'],
  ]);
});

describe('by a pointer to the replaced claim', () => {
  tell(
    'pointer',
    [
      [
        'a chain',
        [O(100, 1, { id: 'z' }), A(80, 1, { id: 'y', replaces: 'z' }), A(60, 1, { id: 'x', replaces: 'y' })],
        [60],
        'superseded superseded final',
      ],
      [
        'pointers that all name the original',
        [O(100, 1), A(80, 2, { replaces: 'a' }), A(60, 3, { replaces: 'a' })],
        [60],
        'superseded superseded final',
      ],
      [
        'a void',
        [O(100, 1), A(80, 2, { replaces: 'a' }), R(80, 3, { replaces: 'b' })],
        [],
        'superseded reversed reversed',
      ],
      [
        'a late reversal of the original',
        [O(100, 1), A(80, 2, { replaces: 'a' }), R(100, 3, { replaces: 'a' })],
        [80],
        'reversed final reversed',
      ],
      [
        'an original that never came',
        [R(100, 2, { replaces: 'x' }), A(80, 2, { replaces: 'x' })],
        [80],
        'orphan final',
      ],
      ['claims that name nothing are apart', [O(100, 1), O(50, 1)], [100, 50], 'final final'],
    ],
    (result) =>
      test("the last version has the first one's claim id", () => expect(idOf(result(), 's0-x')).toBe(claimId('s0-z'))),
  );

  test('pointers that lead round in a circle stop the release, since no version is the last', async () => {
    const claims = [A(1, 1, { id: 'a', replaces: 'b' }), A(2, 1, { id: 'b', replaces: 'a' })];
    await expect(polished({ claims }, { versions: { facility: 'pointer' } })).rejects.toThrow(
      /: 2 \(facility_pointer_cycle\)/,
    );
  });
});

describe('final actions only', () => {
  tell('final', [
    [
      'a claim that comes again counts once',
      [{ header: 100 }, { id: 'a', header: 100, shard: FEBRUARY }],
      [100],
      'repeat final',
    ],
    [
      'and with another amount replaces itself',
      [{ header: 100 }, { id: 'a', header: 70, shard: FEBRUARY }],
      [70],
      'superseded final',
    ],
    ['a negative payment stays as sent', [{ header: -30 }], [-30], 'final'],
  ]);
});

describe.each(['reversal', 'number', 'pointer'] as const)('random chains by %s', (rule) => {
  const chain = fc.record({
    // Few amounts and few days, so that equal amounts and corrections on one day are common.
    payments: fc.array(fc.record({ amount: fc.constantFrom(10, 20, 35), wait: fc.nat(1), id: fc.nat(99) }), {
      minLength: 1,
      maxLength: 4,
    }),
    isVoided: fc.boolean(),
    key: fc.nat(40),
    isFill: fc.boolean(),
  });
  const chains = fc.sample(chain, { seed: 20_240_131, numRuns: 150 });
  const versions = chains.flatMap(({ payments, isVoided, key, isFill }, number) => {
    let day = 0;
    const idAt = (step: number) => (rule === 'number' ? `c${number}` : `c${number}-${payments[step].id}-${step}`);
    return payments.flatMap(({ amount }, step) => {
      const common = { key: `K${key}`, type: isFill ? 'fill' : '', version: rule === 'number' ? step : '' };
      const payment = (step === 0 ? O : A)(amount, day, {
        ...common,
        id: idAt(step),
        replaces: step > 0 ? idAt(step - 1) : '',
      });
      if (step === payments.length - 1 && !isVoided) return [payment];
      day += payments[step].wait;
      return [
        payment,
        R(amount, day, { ...common, id: rule === 'number' ? idAt(step) : `${idAt(step)}r`, replaces: idAt(step) }),
      ];
    });
  });
  const settings = { versions: { facility: rule, pharmacy: rule } };
  const claimsOf = ({ gold }: PartnerTestResult) =>
    [...gold.facility_claim, ...gold.pharmacy_claim].map(({ surrogate_id, ...claim }) => claim);

  test('give the same gold however they are split and ordered, and it pays originals + adjustments − reversals', async () => {
    const atOnce = claimsOf(await polished({ claims: versions }, settings));
    const net = versions.reduce((sum, { kind, header }) => sum + Number(header) * (kind === 'reversal' ? -1 : 1), 0);
    expect(atOnce.reduce((sum, claim) => sum + Number(claim.paid_amount), 0)).toBe(net);
    expect(atOnce).toHaveLength(chains.filter(({ isVoided }) => !isVoided).length);

    const everyOne = { minLength: versions.length, maxLength: versions.length };
    const shards = fc.array(fc.subarray([JANUARY, FEBRUARY, MARCH], { minLength: 1, maxLength: 2 }), everyOne);
    await fc.assert(
      fc.asyncProperty(fc.shuffledSubarray(versions, everyOne), shards, async (shuffled, deliveredIn) => {
        const claims = shuffled.flatMap((version, index) => deliveredIn[index].map((shard) => ({ ...version, shard })));
        expect(claimsOf(await polished({ claims }, settings))).toEqual(atOnce);
      }),
      { seed: 1, numRuns: 2, endOnFailure: true },
    );
  });
});
