// --debug-steps: the output of every step of every processor, as JSON Lines.
import { writeTable } from '../../adapters/files/write-table';
import { storeFor } from '../../adapters/storage/store-for';
import { joinUrl } from '../../adapters/storage/urls';
import { isRelation, tableAt, tablesReadBy } from '../../domain/pipeline/context';
import { pathOf, type ProcessorTask } from '../../domain/pipeline/job';
import { type FinishedStep, STEP_WATCHER, type Watched } from '../../domain/pipeline/processor';
import { tableRefSchema } from '../../domain/pipeline/tables';
import type { AnyRelation } from '../../domain/sql/relation';
import type { ProcessorContext, WorkContext } from '../context';

const asFileName = (name: string): string => name.replace(/[^\w-]+/g, '-').slice(0, 100);

const entriesOf = (value: unknown): [string, unknown][] =>
  typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.entries(value) : [];

async function asRelation(value: unknown, { warehouse }: WorkContext): Promise<AnyRelation | undefined> {
  if (isRelation(value)) return value;
  const ref = tableRefSchema.strict().safeParse(value).data;
  return ref?.url.includes('/tables/') ? tableAt(ref, (await warehouse.open(ref)).columns) : undefined;
}

async function writeValues(url: string, values: readonly unknown[]): Promise<void> {
  const plain = (_key: string, value: unknown): unknown => {
    if (typeof value === 'bigint') return String(value);
    return value instanceof Map || value instanceof Set ? [...value] : value;
  };
  await (await storeFor(url)).write(url, values.map((value) => `${JSON.stringify(value ?? null, plain)}\n`).join(''));
}

/** Rows or a list make one file. An object of tables makes one for each table that the step made or changed. */
async function keep(
  { name, position, input, output }: FinishedStep,
  folder: string,
  context: WorkContext,
): Promise<void> {
  const stem = joinUrl(folder, `${String(position).padStart(2, '0')}-${asFileName(name)}`);
  const writeRows = (url: string, rows: AnyRelation): Promise<number> =>
    writeTable(rows, tablesReadBy(rows), { url, format: 'jsonl' }, context);

  const whole = await asRelation(output, context);
  if (whole) return void (await writeRows(`${stem}.jsonl`, whole));

  const before = new Map(entriesOf(input));
  const others: [string, unknown][] = [];
  for (const [key, value] of entriesOf(output)) {
    const rows = await asRelation(value, context);
    if (!rows) others.push([key, value]);
    else if (before.get(key) !== value) await writeRows(`${stem}.${asFileName(key)}.jsonl`, rows);
  }
  if (others.length === entriesOf(output).length) await writeValues(`${stem}.jsonl`, [output].flat());
  else if (others.length > 0) await writeValues(`${stem}.jsonl`, [Object.fromEntries(others)]);
}

/** The context in which a task's steps are kept, if its run asked for that. */
export function watchingSteps(context: ProcessorContext, task: ProcessorTask): ProcessorContext & Watched {
  if (task.debugSteps === undefined) return context;
  const folder = joinUrl(task.debugSteps, ...pathOf(task).split('/').map(asFileName));
  return { ...context, [STEP_WATCHER]: (step) => keep(step, folder, context) };
}
