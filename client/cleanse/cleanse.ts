import { userInfo } from 'node:os';
import { absoluteUrl } from '../../adapters/storage/urls';
import {
  type CleanseInput,
  cleanseInputSchema,
  type CleanseResult,
  cleanseResultSchema,
} from '../../domain/cleanse/batch';
import { findSource } from '../../domain/cleanse/formats';
import { UsageError } from '../../domain/errors';
import { withThousands } from '../../domain/money';
import { pick } from '../../domain/objects';
import { describeIssues } from '../../domain/pipeline/input';
import type { Invocation } from '../command';
import { execute, type RunFlags } from '../execute';
import { counted, printable, shellWord, warningLines } from '../text';

export type CleanseFlags = RunFlags & Pick<CleanseInput, 'customer' | 'batch' | 'from' | 'to' | 'format' | 'batchDate'>;

function userName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return process.env.USER ?? process.getuid?.().toString();
  }
}

function describe({ source, batch, customer, counts, ...result }: CleanseResult): string {
  const listed = (what: string, byName: Readonly<Record<string, number>>): string[] => {
    const parts = Object.entries(byName).map(([name, count]) => `${name} ${withThousands(count)}`);
    return parts.length > 0 ? [`  ${what}: ${parts.join(', ')}`] : [];
  };
  return [
    `${source} batch ${batch} of ${customer}: ${counted(counts.rowsIn, 'row')} in = ${withThousands(counts.cleansed)} cleansed + ${counted(counts.errors, 'error')}`,
    ...listed('Bad values blanked', counts.blanked),
    ...listed('Rows with no partner, by file', counts.unmatched),
    `  Cleansed: ${printable(result.cleansedFile)}`,
    `  Errors:   ${printable(result.errorsFile)}`,
    `  Done:     ${printable(result.doneFile)}`,
    ...warningLines(result.warnings),
  ].join('\n');
}

export async function cleanse(invocation: Invocation, source: string, flags: CleanseFlags): Promise<void> {
  const input: CleanseInput = {
    source,
    ...pick(flags, ['customer', 'batch', 'format', 'batchDate']),
    from: absoluteUrl(flags.from),
    to: absoluteUrl(flags.to),
    startedBy: userName(),
    command: ['burnish', ...process.argv.slice(2)].map(shellWord).join(' '),
  };
  const { error } = cleanseInputSchema.safeParse(input);
  if (error) throw new UsageError(`${describeIssues(error)}.`);
  findSource(source, await invocation.settings.config());
  const call = {
    type: 'cleanse',
    subject: `${flags.customer}-${source}`,
    input,
    summary: `Cleanse ${source} batch ${flags.batch}`,
  };
  return execute(invocation, flags, { ...call, direct: (given, runJob) => runJob('cleanse', given) }, (output) => {
    const result = cleanseResultSchema.parse(output);
    invocation.print(result, describe(result));
  });
}
