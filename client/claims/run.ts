import { z } from 'zod';
import { absoluteUrl } from '../../adapters/storage/urls';
import { loadThenPolish } from '../../domain/claims/load-then-polish';
import { polishResultSchema } from '../../domain/claims/release';
import { type LoadInput, loadResultSchema, type PolishInput } from '../../domain/claims/requests';
import { pick } from '../../domain/objects';
import type { Invocation } from '../command';
import { execute, type RunFlags } from '../execute';
import { describeLoad, describePolish } from './summary';

export type PolishFlags = RunFlags & Pick<PolishInput, 'shard' | 'env' | 'destinationProject'>;
export type LoadFlags = PolishFlags & Pick<LoadInput, 'from' | 'allowPartial'>;

const runResultSchema = z.object({ load: loadResultSchema, polish: polishResultSchema });

function polishInput(partner: string, flags: PolishFlags): PolishInput {
  return { partner, ...pick(flags, ['shard', 'env', 'destinationProject']) };
}

function loadInput(partner: string, flags: LoadFlags): LoadInput {
  return { ...polishInput(partner, flags), from: absoluteUrl(flags.from), allowPartial: flags.allowPartial };
}

export function run(
  invocation: Invocation,
  partner: string,
  flags: LoadFlags,
  closingLines: readonly string[] = [],
): Promise<void> {
  const call = {
    type: 'runPartner',
    subject: partner,
    input: loadInput(partner, flags),
    summary: `Load and polish ${partner}`,
  };
  return execute(invocation, flags, { ...call, direct: loadThenPolish }, (output) => {
    const result = runResultSchema.parse(output);
    invocation.print(result, [describeLoad(result.load), describePolish(result.polish), ...closingLines].join('\n'));
  });
}

export function startLoad(invocation: Invocation, partner: string, flags: LoadFlags): Promise<void> {
  const call = {
    type: 'loadToSilver',
    subject: partner,
    input: loadInput(partner, flags),
    summary: `Load ${partner} to silver`,
  };
  return execute(invocation, flags, { ...call, direct: (input, runJob) => runJob('load', input) }, (output) => {
    const result = loadResultSchema.parse(output);
    invocation.print(result, describeLoad(result));
  });
}

export function startPolish(invocation: Invocation, partner: string, flags: PolishFlags): Promise<void> {
  const call = {
    type: 'polish',
    subject: partner,
    input: polishInput(partner, flags),
    summary: `Polish ${partner} to gold`,
  };
  return execute(invocation, flags, { ...call, direct: (input, runJob) => runJob('polish', input) }, (output) => {
    const result = polishResultSchema.parse(output);
    invocation.print(result, describePolish(result));
  });
}
