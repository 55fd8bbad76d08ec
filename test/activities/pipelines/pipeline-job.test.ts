import { readdirSync, readFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { withholdPassword } from '../../../activities/pipelines/passwords';
import { prunePipeline } from '../../../activities/pipelines/prune';
import {
  column,
  defineLayout,
  defineProcessor,
  join,
  parallel,
  type PipelineContext,
  sequence,
  sql,
} from '../../../client';
import type { Pipeline } from '../../../domain/pipeline/pipeline';
import { tempFolder, writeFiles } from '../../support/folders';
import { jsonLines } from '../../support/studies';
import { openHome } from '../../support/work';

async function run(flow: Pipeline['flow'], input: object = {}, options: Pipeline['options'] = {}) {
  const { runJob } = await openHome({ pipelines: [{ name: 'mine', flow, options }] });
  return runJob('pipeline', { pipeline: 'mine', ...input });
}

/** A processor that hands on what a function makes of its context. */
const doing = <Input>(name: string, work: (context: PipelineContext<Input>) => unknown) =>
  defineProcessor({
    name,
    source: work,
    transform: (steps) => steps,
    sink: (value) => value as { n: number },
    output: (value) => value,
  });
const plus = (name: string, n: number) => doing<{ n: number }>(name, ({ input }) => ({ n: input.n + n }));
const start = doing('start', () => ({ n: 1 }));

describe('operators', () => {
  test('a processor that two branches need runs once', async () => {
    const source = jest.fn(() => ({ n: 1 }));
    const shared = doing('shared', source);
    const branches = { left: sequence(shared, plus('a', 10)), right: sequence(shared, plus('b', 100)) };
    const add = doing<Record<'left' | 'right', { n: number }>>('add', ({ input }) => ({
      n: input.left.n + input.right.n,
    }));
    expect(await run(() => join(branches, add))).toMatchObject({ output: { n: 112 } });
    expect(source).toHaveBeenCalledTimes(1);
  });

  test('branches run side by side', async () => {
    let arrive = () => {};
    const met = new Promise<void>((resolve) => (arrive = resolve));
    const waiting = doing('waiting', () => met.then(() => ({ n: 1 })));
    const arriving = doing('arriving', () => (arrive(), { n: 2 }));
    const output = { waiting: { n: 1 }, arriving: { n: 2 } };
    expect(await run(() => parallel({ waiting, arriving }))).toMatchObject({ output });
  });

  const [a, b] = [plus('a', 1), plus('b', 1)];
  test.each([
    [sequence(start, a, b, a), 'These processors need each other: a needs b needs a.'],
    [sequence(start, a, plus('a', 2)), 'Two processors are called a.'],
    [
      sequence(start, parallel({ first: a, second: sequence(b, a) })),
      'The processor a runs once, but is given different',
    ],
    [doing('../up', () => ({})), '"../up" cannot be a name'],
  ])('a bad graph is refused by name (%#)', async (flow, message) => {
    await expect(run(() => flow)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });

  test('a part can be replaced', async () => {
    const doubled = defineProcessor({ ...a, name: 'doubled', sink: () => ({ n: 42 }) });
    const output = { a: { n: 2 }, doubled: { n: 42 } };
    expect(await run(() => sequence(start, parallel({ a, doubled })))).toMatchObject({ output });
  });
});

describe('steps', () => {
  const layout = defineLayout({ pattern: '*', columns: { id: column.text(), paid: column.money() } });
  const visits = () => joinPath(writeFiles({ 'v.csv': ['id,paid', 'a,1.10', 'a,2.20', 'b,4.00', 'c,lots'] }), 'v.csv');
  const totals = (after: (count: number, context: PipelineContext) => unknown) =>
    defineProcessor({
      name: 'totals',
      source: ({ readFile }: PipelineContext) => readFile(visits(), layout),
      transform: (steps) =>
        steps
          .step('per id', ({ rows }) =>
            rows.groupBy(
              ({ id }) => ({ id }),
              ({ paid }) => ({ paid: sql.sum(paid) }),
            ),
          )
          .step('keep/it', async (rows, { store }) => ({ table: await store('totals', rows), note: 'stored' }))
          .step(
            'count',
            (kept) => kept,
            ({ table }, context) => after(table.rowCount, context),
          )
          .step('last', ({ table }) => table),
      sink: (table) => table,
      output: (table) => ({ table }),
    });

  test('a table reaches the next processor, and a warning the result', async () => {
    const to = joinPath(tempFolder(), 'totals.csv');
    const write = defineProcessor({
      name: 'write',
      source: ({ input }: PipelineContext<Awaited<ReturnType<ReturnType<typeof totals>['run']>>>) => input.table,
      transform: (steps) => steps,
      sink: (table, { writeFile }) =>
        writeFile(
          to,
          table.orderBy(({ id }) => [id]),
        ),
      output: (written) => ({ written }),
    });
    expect(
      await run(() =>
        sequence(
          totals((count, { warn }) => warn(`${count} ids`)),
          write,
        ),
      ),
    ).toEqual({
      pipeline: 'mine',
      output: { written: 2 },
      warnings: ['v.csv: 1 of 4 records were rejected.', '2 ids'],
    });
    expect(readFileSync(to, 'utf8')).toBe('id,paid\na,3.30\nb,4.00\n');
  });

  test('a post-handler can stop the run, and the steps up to it are kept', async () => {
    const debugSteps = tempFolder();
    const running = run(() => totals((_count, { fail }) => fail('Too few.')), { debugSteps });
    await expect(running).rejects.toMatchObject({ name: 'InputError', message: 'totals: Too few.' });
    const folder = joinPath(debugSteps, 'totals');
    expect(readdirSync(folder)).toEqual([
      '01-per-id.jsonl',
      '02-keep-it.jsonl',
      '02-keep-it.table.jsonl',
      '03-count.jsonl',
    ]);
    expect(
      jsonLines(joinPath(folder, '01-per-id.jsonl'))
        .map(({ id }) => id)
        .sort(),
    ).toEqual(['a', 'b']);
    expect(jsonLines(joinPath(folder, '02-keep-it.jsonl'))).toEqual([{ note: 'stored' }]);
  });

  test('rows cannot be handed on through history', async () => {
    const leaking = doing('leaking', () => ({ rows: [{ name: 'Ada' }] }));
    await expect(run(() => leaking)).rejects.toThrow('leaking: Its output rows is not a stored table');
  });
});

describe('options', () => {
  const options = { url: { description: 'the database' }, size: { description: '', default: '5' } };
  const echo = (given: object) => doing('echo', () => given);

  test.each([
    [{}, 'needs the option url (--url): the database'],
    [{ url: 'x', sise: '1' }, 'Did you mean "size"?'],
    [{ url: 'postgres://u:secret@h/db' }, 'The option url holds a password'],
  ])('%j is wrong usage', async (given, message) => {
    await expect(run(echo, { options: given }, options)).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining(message),
    });
  });

  test('a processor gets a withheld password, and neither its output nor its error repeats it', async () => {
    const input = { options: { url: withholdPassword('postgres://u:secret@h/db') } };
    const using: Pipeline['flow'] = (given) => echo({ ...given, hasIt: given.url.includes('secret') });
    expect(await run(using, input, options)).toMatchObject({
      output: { url: 'postgres://u@h/db', size: '5', hasIt: true },
    });
    const throwing: Pipeline['flow'] = ({ url }) => doing('use', () => Promise.reject(new Error(`${url} is down`)));
    await expect(run(throwing, input, options)).rejects.toThrow('use: postgres://u@h/db is down');
  });
});

test("prune removes a pipeline's tables, but not under a run, and the next run makes them again", async () => {
  const file = joinPath(writeFiles({ 'ids.csv': ['ID', 'a', 'b'] }), 'ids.csv');
  const layout = defineLayout({ pattern: '*', columns: { ID: column.text() } });
  const counting = doing('counting', async ({ readFile, rows }) => {
    const read = await readFile(file, layout);
    expect(await prune()).toMatchObject({ busySince: expect.any(String), tables: 0 });
    return { n: (await rows(read.rows.select(({ ID }) => ({ ID })))).length };
  });
  const mine: Pipeline = { name: 'mine', flow: () => counting };
  const { home, runJob, work } = await openHome({ pipelines: [mine] });
  const prune = (mode = {}) => work((context) => prunePipeline(mine, mode, context));
  const stored = () =>
    readdirSync(joinPath(home, 'projects'), { recursive: true }).filter((path) => path.includes('.'));

  expect(await prune()).toMatchObject({ tables: 0 });
  expect(readdirSync(home)).toEqual(['scratch']);
  expect(await runJob('pipeline', { pipeline: 'mine' })).toMatchObject({ output: { n: 2 } });
  const foreseen = await prune({ dryRun: true });
  expect(foreseen.bytes).toBeGreaterThan(0);
  expect(stored()).toHaveLength(foreseen.tables + foreseen.parts);
  expect(await prune()).toEqual(foreseen);
  expect(stored()).toEqual([]);
  expect(await runJob('pipeline', { pipeline: 'mine' })).toMatchObject({ output: { n: 2 } });
});
