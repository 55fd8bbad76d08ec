import { releasesOf, stoppedReleasesOf } from '../../../activities/claims/records';
import { loadThenPolish } from '../../../domain/claims/load-then-polish';
import type { Partner } from '../../../domain/claims/partner';
import { polishGraph } from '../../../domain/claims/polish/graph';
import type { Relation } from '../../../domain/sql/relation';
import { columnOf, type Row } from '../../../domain/sql/row';
import { writeFiles } from '../../support/folders';
import { openHome } from '../../support/work';
import { type Drop, FEBRUARY, filesOf, JANUARY, payer } from './payer';

async function open(partner: Partner) {
  const { runJob, work } = await openHome({ partners: [partner] });
  return {
    run: (drop: Drop) => loadThenPolish({ partner: 'payer', from: writeFiles(filesOf(drop)) }, runJob),
    release: () => work(({ warehouse }) => releasesOf(warehouse, partner, 'payer').latest()),
    stopped: () => work(({ warehouse }) => stoppedReleasesOf(warehouse, partner, 'payer').latest()),
  };
}

const share = (rows: number, paid: string) => ({ rows, paid });
const NONE = share(0, '0.00');

test("each file's rows and paid amount are its outcomes, its rejects and what was skipped", async () => {
  const home = await open(payer({ maxRejectShare: 0.5, versions: { facility: 'reversal' } }));
  await home.run({
    claims: [
      { id: 'a', key: 'A', line: 1, header: 900, paid: 1 },
      { id: 'a', key: 'A', line: 2, header: 900, from: 'never' },
      { id: 'b', key: 'B', header: 100 },
      { id: 'c', key: 'B', header: 100, kind: 'reversal' },
      { id: 'd', key: 'D', header: 30, kind: 'reversal' },
      { id: 'e', key: 'E', header: 7, from: 'never' },
      { id: 'f', key: 'F' },
      { id: 'g', key: 'G', header: 5 },
      { id: 'g', key: 'G', header: 5, shard: FEBRUARY },
    ],
    lines: [
      { id: 'f', line: 1, paid: 20 },
      { id: 'f', line: 2, paid: 2 },
      { id: 'f', line: 2, paid: 2 },
      { id: 'f', line: 'x', paid: 3 },
      { id: 'nobody', line: 1, paid: 11 },
    ],
  });
  const { reconciliation, checks } = (await home.release())!.value;
  const outcomes = { final: NONE, superseded: NONE, reversed: NONE, repeat: NONE, orphan: NONE };
  expect(reconciliation).toMatchObject([
    {
      ...{
        file: `claims_${JANUARY}.csv`,
        sent: share(8, '882.00'),
        rejected: share(2, '7.00'),
        skipped: NONE,
        unexplained: '0.00',
      },
      outcomes: {
        ...outcomes,
        final: share(2, '900.00'),
        reversed: share(2, '0.00'),
        orphan: share(1, '-30.00'),
        repeat: share(1, '5.00'),
      },
    },
    {
      file: `lines_${JANUARY}.csv`,
      sent: share(5, '38.00'),
      outcomes: { ...outcomes, final: share(2, '22.00') },
      rejected: share(1, '3.00'),
      skipped: share(2, '13.00'),
    },
    { file: `claims_${FEBRUARY}.csv`, sent: share(1, '5.00'), outcomes: { ...outcomes, final: share(1, '5.00') } },
  ]);
  expect(checks).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ name: 'incomplete_claim', failing: 2 }),
      expect.objectContaining({ name: 'lines_without_claim', failing: 1 }),
    ]),
  );
});

// No input can make the rules lose a cent, so this breaks one of their queries on purpose.
test.each([
  ['facility.received', /the paid amount of 1 facility claim versions is not what the file says/],
  ['facility_claim', /facility_claim does not hold exactly the final versions/],
])('a cent that %s loses stops the release', async (name, message) => {
  const partner = payer();
  const home = await open(partner);
  const group = polishGraph(partner, JANUARY).groups.find((candidate) => candidate.name === 'facility')!;
  const lossy = (query: Relation<Row>) =>
    query.select((row) => ({ ...row, paid_amount: columnOf(row, 'paid_amount', 'money').minus('0.01') }));
  Object.assign(group, {
    models: group.models.map((step) =>
      step.name === name ? { ...step, query: lossy(step.query as Relation<Row>) } : step,
    ),
  });
  await expect(home.run({ claims: [{ id: 'a', header: 100 }] })).rejects.toThrow(message);
  expect(await home.release()).toBeUndefined();
});

test('broken keys and headers stop the release, and leave the last one as it was', async () => {
  const home = await open(payer());
  await home.run({ claims: [{ id: 'a', header: 1 }] });
  const before = await home.release();
  const claims = [
    ...[1, 2].map((paid) => ({ id: 'same line', line: 1, paid })),
    ...[1, 2].map((line) => ({ id: 'two headers', line, header: line })),
    { header: 5 },
    { id: 'odd', kind: 'void' },
  ];
  const error = await home
    .run({ claims: claims.map((claim) => ({ ...claim, shard: FEBRUARY })) })
    .catch((thrown) => thrown);
  for (const name of ['facility_line_key', 'header_disagrees', 'claim_without_id', 'version_kind'])
    expect(error.message).toContain(`: 1 (${name})`);
  expect(await home.release()).toEqual(before);
  expect((await home.stopped())!.value.stoppedBy).not.toEqual([]);
});

describe('quality checks', () => {
  const faulty: Drop = {
    members: [{ id: 'M1', died: '2024-01-20' }],
    spans: [{ start: '2024-01-01', end: '2024-01-25' }],
    claims: [
      { id: 'backwards', from: '2024-01-10', to: '2024-01-09', provider: '1234567893' },
      { id: 'overpaid', header: 10, allowed: 9, provider: '1234567890' },
      { id: 'lines', header: 10, line: 1, paid: 9 },
      { id: 'dead', from: '2024-01-21' },
      { id: 'early', from: '2023-12-31', dx1: '25000' },
      { id: 'stranger', member: 'M2', lob: 'XYZ' },
    ],
  };
  const failing = async (home: Awaited<ReturnType<typeof open>>) =>
    Object.fromEntries(
      (await home.release())!.value.checks
        .filter((check) => check.failing > 0)
        .map((check) => [check.name, check.failing]),
    );

  test("warn, a partner's own too", async () => {
    const home = await open(
      payer({
        checks: [
          {
            name: 'nameless',
            about: 'Members without a name',
            failing: (gold) => gold.member.where((row) => row.last_name.isNull()),
          },
        ],
      }),
    );
    await home.run(faulty);
    expect(await failing(home)).toEqual({
      ...{
        date_order: 1,
        paid_above_allowed: 1,
        lines_disagree: 1,
        outside_eligibility: 1,
        after_death: 1,
        npi_check_digit: 1,
      },
      ...{ code_shape: 1, not_in_member_index: 1, not_on_roster: 1, unmapped_line_of_business: 1, nameless: 2 },
    });
  });

  test('block where the partner says so', async () => {
    const own = { name: 'any', about: 'Members', blocks: true, failing: (gold) => gold.member };
    const home = await open(payer({ blockOn: ['after_death'], checks: [own] }));
    await expect(home.run(faulty)).rejects.toThrow(
      /Nothing was published.*\n- Claims served after the member's death: 1 \(after_death\)\n- Members: 2 \(any\)$/,
    );
  });

  test('say that a refused delivery is missing from a later release', async () => {
    const home = await open(payer());
    await expect(home.run({ claims: [{ id: 'a', header: 'lots' }] })).rejects.toThrow(/1 of 1 records were rejected/);
    await home.run({ claims: [{ id: 'b', shard: FEBRUARY }] });
    expect(await failing(home)).toHaveProperty('partial_delivery', 1);
  });

  test('notice a delivery that is unlike the last', async () => {
    const home = await open(payer());
    const month = (shard: string, header: number) => ({
      claims: Array.from({ length: 25 }, (_, index) => ({ id: `${shard}${index}`, header, shard })),
    });
    await home.run(month(JANUARY, 100));
    await home.run(month(FEBRUARY, 120));
    expect(await failing(home)).not.toHaveProperty('sharp_change');
    await home.run(month('2024-03-31', 12_000));
    expect(await failing(home)).toHaveProperty('sharp_change', 1);
  });
});
