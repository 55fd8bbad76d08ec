import { z } from 'zod';
import { inputFileSchema } from '../../domain/cleanse/batch';
import { dateFormatOf, type FileKind, fileKindsOf } from '../../domain/cleanse/formats';
import { dateOrderEvidence, markOfSample, numberSample } from '../../domain/cleanse/spelling';
import { findNamed } from '../../domain/config';
import { InputError, isInputError } from '../../domain/errors';
import { accountSchema } from '../../domain/layout/account';
import type { DecimalMark } from '../../domain/layout/decimal-mark';
import { loadedSchema } from '../../domain/layout/layout';
import type { GraphNode } from '../../domain/pipeline/graph';
import { defineProcessor, type Processor, Transform } from '../../domain/pipeline/processor';
import { tableRefSchema } from '../../domain/pipeline/tables';
import { table } from '../../domain/sql/relation';
import type { ProcessorContext } from '../context';
import { type LoadedFile, readDropFile, storeFile } from '../load-file';
import type { Run } from './run';
import { batchFileSchema } from './sort-files';

export const loadedFileSchema = z.object({
  kind: z.string(),
  input: inputFileSchema,
  rows: tableRefSchema,
  rejects: tableRefSchema,
  account: accountSchema,
  warnings: z.array(z.string()),
  decimalMark: z.enum(['.', ',', 'unclear']).optional(),
});
export type LoadedBatchFile = z.infer<typeof loadedFileSchema>;

/** The reader makes surrogate ids from a delivery date. A cleanse job uses neither. */
const NO_SHARD = '1970-01-01';

/** The reader's advice is for a partner, whose layout a cleanse job's user does not have. */
const withSetting = (message: string): string =>
  /\b[Tt]he layout\b/.test(message) ? `${message} A source's layout is set in sourceFormats.` : message;

function refuse(error: unknown): never {
  throw isInputError(error) ? new InputError(withSetting(error.message)) : error;
}

async function checkDateOrder(
  loaded: LoadedFile,
  { name, kind, format }: { name: string; kind: FileKind; format: string },
  { warehouse }: ProcessorContext,
): Promise<LoadedFile> {
  const evidence = dateOrderEvidence(table('rows', loadedSchema(kind.layout)), kind.columns, format);
  if (!evidence) return loaded;
  const { declared, swapped } = await warehouse.row(evidence, { rows: loaded.rows });
  if (!swapped || swapped <= (declared ?? 0)) return loaded;
  const advice = `If they are, set the dateFormat in sourceFormats: other dates would be misread as ${format}.`;
  // One such date may be a slip, and goes to the errors like any other.
  if (swapped > 1) throw new InputError(`${name}: ${swapped} dates look as if day and month were swapped. ${advice}`);
  const warning = `${name}: a date looks as if day and month were swapped. ${advice}`;
  return { ...loaded, warnings: [...loaded.warnings, warning] };
}

async function findDecimalMark(
  loaded: LoadedFile,
  kind: FileKind,
  { warehouse }: ProcessorContext,
): Promise<DecimalMark | undefined> {
  const sample = numberSample(table('rows', loadedSchema(kind.layout)), kind.columns);
  const rows = sample ? await warehouse.rows(sample, { rows: loaded.rows }) : [];
  return markOfSample(rows.map(({ cell }) => cell ?? ''));
}

export function loadBatchFile(node: GraphNode, { source, dataset }: Run): Processor<ProcessorContext> {
  const { file, kind: kindName } = batchFileSchema.parse(node.params);
  const kind = findNamed('file', kindName, fileKindsOf(source));
  const reading = { layout: kind.layout, shard: NO_SHARD, scope: `${source.name}/${kind.name}` } as const;
  return defineProcessor({
    ...node,
    source: async (context: ProcessorContext) =>
      storeFile(
        await readDropFile(file, reading, context).catch(refuse),
        { file, reading, name: kind.name, dataset },
        context,
      ),
    transform: Transform.of<ProcessorContext, LoadedFile>()
      .step('check the order of day and month', (loaded, context) =>
        checkDateOrder(loaded, { name: file.name, kind, format: dateFormatOf(source) }, context),
      )
      .step('find the decimal mark', async (loaded, context) => ({
        ...loaded,
        decimalMark: await findDecimalMark(loaded, kind, context),
      })),
    sink: ({ sha256, rows, rejects, account, warnings, decimalMark }): LoadedBatchFile => ({
      kind: kind.name,
      input: { url: file.url, sha256, records: account.read },
      rows,
      rejects,
      account,
      warnings: warnings.map(withSetting),
      decimalMark,
    }),
    output: (result) => ({ tables: {}, result }),
  });
}
