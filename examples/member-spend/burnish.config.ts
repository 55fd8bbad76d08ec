// Steps of your own after gold: what was paid on each member's professional claims, beside their months of coverage.
// In this folder, run:
//
//   burnish generate applecare --to drop
//   burnish pipeline run member-spend --from drop --to spend.csv
import {
  defineConfig,
  definePipeline,
  defineProcessor,
  type Gold,
  join,
  loadToSilver,
  type OutputOf,
  type PipelineContext,
  polish,
  sequence,
  sql,
} from 'burnish';

const spend = defineProcessor({
  name: 'spend',
  source: ({ input }: PipelineContext<Gold>) => input.professional_claim,
  transform: (steps) =>
    steps
      .step('paid claims', (claims) => claims.where(({ paid_amount }) => paid_amount.isNotNull()))
      .step(
        'per member',
        (claims) =>
          claims.groupBy(
            ({ member_id }) => ({ member_id }),
            ({ paid_amount }) => ({ claims: sql.count(), paid: sql.sum(paid_amount) }),
          ),
        async (totals, { rows, warn }) => {
          const [found] = await rows(totals.where(({ paid }) => paid.lt(0)).select(() => ({ members: sql.count() })));
          if (found?.members) warn(`${found.members} members have a negative total.`);
        },
      ),
  sink: (totals, { store }) => store('spend', totals),
  output: (totals) => ({ totals }),
});

const coverage = defineProcessor({
  name: 'coverage',
  source: ({ input }: PipelineContext<Gold>) => input.member_month,
  transform: (steps) =>
    steps.step('per member', (months) =>
      months.groupBy(
        ({ member_id }) => ({ member_id }),
        () => ({ months: sql.count() }),
      ),
    ),
  sink: (months, { store }) => store('coverage', months),
  output: (months) => ({ months }),
});

type Both = { spend: OutputOf<typeof spend>; coverage: OutputOf<typeof coverage> };

const report = (to: string) =>
  defineProcessor({
    name: 'report',
    source: ({ input }: PipelineContext<Both>) => input,
    transform: (steps) =>
      steps.step('join', ({ spend, coverage }) =>
        spend.totals
          .leftJoin(
            coverage.months,
            (totals, covered) => totals.member_id.eq(covered.member_id),
            (totals, { months }) => ({ ...totals, months: months.orElse(0) }),
          )
          .orderBy(({ paid, member_id }) => [sql.descending(paid), member_id]),
      ),
    sink: (rows, { writeFile }) => writeFile(to, rows),
    output: (members) => ({ members, to }),
  });

const memberSpend = definePipeline({
  name: 'member-spend',
  description: 'what was paid for each member',
  options: {
    partner: { description: 'whose claims', default: 'applecare' },
    from: { description: "the partner's drop", location: true },
    to: { description: 'a .csv, .parquet or .jsonl file', location: true },
  },
  flow: ({ partner, from, to }) =>
    sequence(loadToSilver(partner, { from }), polish(partner), join({ spend, coverage }, report(to))),
});

export default defineConfig({ pipelines: [memberSpend] });
