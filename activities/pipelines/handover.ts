// How a processor's output travels to the next one: as references and small values, through workflow history.
import { z } from 'zod';
import { InputError } from '../../domain/errors';
import { type Json, mapValues, ownValue } from '../../domain/objects';
import { isRelation, isTable, refOf, tableAt } from '../../domain/pipeline/context';
import type { Wire } from '../../domain/pipeline/flow';
import type { Outputs, ProcessorOutput } from '../../domain/pipeline/graph';
import type { TableRef } from '../../domain/pipeline/tables';
import { withoutPasswords } from '../../domain/pipeline/url-passwords';
import type { WorkContext } from '../context';

const MAX_TEXT = 2000;
const MAX_WARNINGS = 50;

const valueSchema = z.union([z.string().max(MAX_TEXT), z.number(), z.boolean(), z.null()]);
const resultSchema = z.object({ values: z.record(z.string(), valueSchema), warnings: z.array(z.string()) });

export function packOutput(output: unknown, warnings: readonly string[]): ProcessorOutput {
  if (typeof output !== 'object' || output === null || Array.isArray(output) || isRelation(output)) {
    throw new InputError('Its output must be an object, such as { totals: table }.');
  }
  const tables: Record<string, TableRef> = {};
  const values: Record<string, Json> = {};
  for (const [name, value] of Object.entries<unknown>({ ...output })) {
    if (isTable(value)) {
      tables[name] = refOf(value);
      continue;
    }
    const { data } = valueSchema.safeParse(value);
    if (data === undefined) {
      throw new InputError(
        `Its output ${name} is not a stored table, a number, a boolean, a short text or null. Hand rows on with store().`,
      );
    }
    values[name] = typeof data === 'string' ? withoutPasswords(data) : data;
  }
  const kept = warnings.slice(0, MAX_WARNINGS).map((warning) => withoutPasswords(warning).slice(0, MAX_TEXT));
  return { tables, result: { values, warnings: kept } };
}

function outputOf(name: string, outputs: Outputs): z.infer<typeof resultSchema> & Pick<ProcessorOutput, 'tables'> {
  const output = ownValue(outputs, name);
  if (!output) throw new InputError(`${name} has not run: the pipeline was changed during this run. Run it again.`);
  return { ...resultSchema.parse(output.result), tables: output.tables };
}

/** The value on a wire, as a processor gets it. */
export async function unpack(wire: Wire, outputs: Outputs, context: WorkContext): Promise<unknown> {
  if (wire === null) return undefined;
  const entries: [string, unknown][] = [];
  if (typeof wire === 'string') {
    const { values, tables } = outputOf(wire, outputs);
    entries.push(...Object.entries(values));
    for (const [name, ref] of Object.entries(tables)) {
      entries.push([name, tableAt(ref, (await context.warehouse.open(ref)).columns)]);
    }
  } else {
    for (const [name, branch] of Object.entries(wire)) entries.push([name, await unpack(branch, outputs, context)]);
  }
  return Object.fromEntries(entries);
}

/** The value on a wire, as a run's result shows it. */
export function summarise(wire: Wire, outputs: Outputs): Json {
  if (wire === null) return null;
  if (typeof wire !== 'string') return mapValues(wire, (branch) => summarise(branch, outputs));
  const { values, tables } = outputOf(wire, outputs);
  return { ...values, ...mapValues(tables, ({ rows }) => rows) };
}

export const warningsOf = (name: string, outputs: Outputs): string[] => outputOf(name, outputs).warnings;
