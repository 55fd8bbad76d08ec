import fc from 'fast-check';
import { column, defineLayout, definePartner, mapTo, testPartner } from '../../../client';

const SHARD = '2024-05-15';
const span = { member: column.memberId(), start: column.date(), end: column.date() };
const partner = definePartner({
  name: 'payer',
  layouts: {
    plans: defineLayout({ pattern: 'plans_{yyyy-MM-dd}.csv', columns: { ...span, name: column.text() } }),
    pcps: defineLayout({ pattern: 'pcps_{yyyy-MM-dd}.csv', columns: { ...span, name: column.providerId() } }),
  },
  linesOfBusiness: { 0: ['commercial', '0'], 1: ['commercial', '1'], 2: ['commercial', '2'] },
  transformers: ({ plans, pcps }) => {
    const dates = (row) => ({ member_id: row.member, start_date: row.start, end_date: row.end });
    return [
      mapTo('eligibility', plans, (row) => ({ ...dates(row), line_of_business: row.name })),
      mapTo('attribution', pcps, (row) => ({ ...dates(row), provider_id: row.name })),
    ];
  },
});

const day = (number: number) => new Date(Date.UTC(2024, 0, 1 + number)).toISOString().slice(0, 10);
const YEAR = Array.from({ length: 366 }, (_, number) => day(number));

/** Up to three spans for each member, which may be open, overlap, leave gaps, or lie after the shard. */
const spans = (seed: number) =>
  fc
    .sample(
      fc.uniqueArray(fc.tuple(fc.nat(170), fc.option(fc.nat(90))), { maxLength: 3, selector: ([start]) => start }),
      {
        seed,
        numRuns: 60,
        unbiased: true,
      },
    )
    .flatMap((own, member) =>
      own.map(([start, days], name) => ({
        member: `M${member}`,
        start: day(start),
        end: days === null ? '' : day(start + days),
        name: `${name}`,
      })),
    );

test('member months are what counting day by day gives', async () => {
  const [plans, pcps] = [spans(1), spans(2)];
  const file = (rows: typeof plans) => ['member,start,end,name', ...rows.map((row) => Object.values(row).join())];
  const { gold } = await testPartner(partner, {
    files: { [`plans_${SHARD}.csv`]: file(plans), [`pcps_${SHARD}.csv`]: file(pcps) },
  });

  const expected = [...new Set(plans.map(({ member }) => member))].flatMap((member) =>
    ['01', '02', '03', '04', '05'].flatMap((month) => {
      const days = YEAR.filter((date) => date.slice(5, 7) === month);
      const on = (all: typeof plans, open: string) => (date: string) =>
        all.filter((each) => each.member === member && each.start <= date && date <= (each.end || open));
      const latest = (all: typeof plans) => all.sort((one, other) => one.start.localeCompare(other.start)).at(-1)?.name;
      const covered = days.filter((date) => on(plans, SHARD)(date).length > 0).length;
      const [plan, pcp] = [latest(days.flatMap(on(plans, SHARD))), latest(days.flatMap(on(pcps, '9999')))];
      return covered > 0 ? [[member, days[0], covered, plan, pcp].join()] : [];
    }),
  );
  const members = new Map(gold.member.map((row) => [row.member_id, row.partner_member_id]));
  const providers = new Map(gold.provider.map((row) => [row.provider_id, row.partner_provider_id]));
  const found = gold.member_month.map((row) =>
    [
      members.get(row.member_id),
      row.month,
      row.covered_days,
      row.sub_line_of_business,
      providers.get(row.pcp_provider_id),
    ].join(),
  );
  expect(expected.length).toBeGreaterThan(100);
  expect(found.sort()).toEqual(expected.sort());
});
