// What the compiler must refuse in a pipeline. Each refusal stands beside the form that it accepts.
import {
  definePipeline,
  defineProcessor,
  type Gold,
  join,
  type OutputOf,
  parallel,
  type PipelineContext,
  polish,
  sequence,
  sql,
  type Table,
} from 'burnish';

const totals = defineProcessor({
  name: 'totals',
  source: ({ input }: PipelineContext<Gold>) => input.professional_claim,
  transform: (steps) =>
    steps.step('sum', (claims) =>
      claims.groupBy(
        ({ member_id }) => ({ member_id }),
        ({ paid_amount }) => ({ paid: sql.sum(paid_amount) }),
      ),
    ),
  sink: (rows, { store }) => store('totals', rows),
  output: (table) => ({ table }),
});

const takes = <Input>() =>
  defineProcessor({
    name: 'takes',
    source: ({ input }: PipelineContext<Input>) => input,
    transform: (steps) => steps,
    sink: () => 1,
    output: (count) => ({ count }),
  });

const gold = polish('applecare');

sequence(gold, totals, takes<{ table: Table<{ paid: 'money' }> }>());
// @ts-expect-error The column is money.
sequence(gold, totals, takes<{ table: Table<{ paid: 'text' }> }>());
// @ts-expect-error The table has no such column.
sequence(gold, totals, takes<{ table: Table<{ owed: 'money' }> }>());
// @ts-expect-error There is no output of this name.
sequence(gold, totals, takes<{ other: Table<{ paid: 'money' }> }>());
// @ts-expect-error A count is not gold.
sequence(takes<unknown>(), totals);
// @ts-expect-error A composition is checked as a processor is.
sequence(sequence(gold, totals), sequence(totals, takes<unknown>()));
// @ts-expect-error This is no processor.
sequence(gold, {});

sequence(gold, parallel({ totals, release: takes<{ release: number }>() }));
// @ts-expect-error Every branch must be able to take the input.
sequence(gold, parallel({ totals, release: takes<{ release: string }>() }));

join({ totals, gold }, takes<{ totals: OutputOf<typeof totals>; gold: Gold }>());
// @ts-expect-error A branch is missing.
join({ totals }, takes<{ totals: OutputOf<typeof totals>; gold: Gold }>());
// @ts-expect-error The branches are the wrong way round.
join({ totals: gold, gold: totals }, takes<{ totals: OutputOf<typeof totals>; gold: Gold }>());

definePipeline({ name: 'fine', flow: () => sequence(gold, totals) });
// @ts-expect-error Nothing comes before the first processor.
definePipeline({ name: 'headless', flow: () => totals });
// @ts-expect-error Nor before the first branches.
definePipeline({ name: 'headless', flow: () => parallel({ gold, totals }) });

const options = { partner: { description: '' }, maybe: { description: '', optional: true } } as const;
definePipeline({ name: 'fine', options, flow: ({ partner }) => polish(partner) });
// @ts-expect-error The option may be absent.
definePipeline({ name: 'absent', options, flow: ({ maybe }) => polish(maybe) });
// @ts-expect-error The option is not declared.
definePipeline({ name: 'undeclared', options, flow: ({ payer }) => polish(payer) });

const written = defineProcessor({
  ...totals,
  sink: (rows, { writeFile }) => writeFile('totals.csv', rows),
  output: (count) => ({ count }),
});
sequence(gold, written, takes<{ count: number }>());
// @ts-expect-error The output that stays needs a table, and the new sink gives a number.
defineProcessor({ ...totals, sink: () => 1 });
// @ts-expect-error Rows are handed on as a stored table.
defineProcessor({ ...totals, sink: (rows, context) => context.rows(rows), output: (rows) => ({ rows }) });
// @ts-expect-error A query must be stored first.
defineProcessor({ ...totals, sink: (rows) => rows, output: (rows) => ({ rows }) });

defineProcessor({
  ...takes<number>(),
  transform: (steps) =>
    steps
      .step('print', (value) => String(value))
      // @ts-expect-error A step takes what the one before gave.
      .step('halve', (value: number) => value / 2),
});

// @ts-expect-error The worker's own resources are not a user's.
export const warehouseOf = (context: PipelineContext) => context.warehouse;
