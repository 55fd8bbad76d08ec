import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { absoluteUrl } from '../../adapters/storage/urls';
import { findEntity } from '../../domain/entities/built-in';
import { isEndless, parseRequest, topicsAt } from '../../domain/entities/request';
import { capture, type CaptureResult } from '../../domain/entities/run';
import { withThousands } from '../../domain/money';
import { pick } from '../../domain/objects';
import type { Invocation } from '../command';
import { execute, type RunFlags } from '../execute';
import { counted } from '../text';

export interface CdcFlags extends RunFlags {
  readonly from: string;
  readonly to?: string[];
  readonly once?: boolean;
  readonly reset?: boolean;
  readonly batchSize?: number;
  readonly schemaRegistry?: string;
}

const count = z.number();
const resultSchema = z.object({
  read: count,
  applied: count,
  stale: count,
  skipped: count,
  errors: count,
  entities: count,
});

function summaryOf(entity: string, { read, applied, stale, skipped, errors, entities }: CaptureResult): string {
  const outcomes = [
    `${withThousands(applied)} applied`,
    `${withThousands(stale)} repeated or stale`,
    `${withThousands(skipped)} skipped`,
    counted(errors, 'error'),
  ];
  const lines = [
    `Read ${counted(read, 'new event')}: ${outcomes.join(', ')}.`,
    `${entity}_dimension holds ${counted(entities, 'entity', 'entities')}.`,
  ];
  return [...lines, ...(errors > 0 ? [`See the errors: burnish entities ${entity} --errors`] : [])].join('\n');
}

async function captureDirectly({ settings, signal }: Invocation, input: object): Promise<CaptureResult> {
  const [{ withResources }, { createCaptureSteps }] = await Promise.all([
    import('../../workers/resources'),
    import('../../activities/entities/capture'),
  ]);
  return withResources(settings, async (resources) => {
    const { startCapture, applyChanges } = createCaptureSteps(resources);
    return capture(await startCapture(input, signal), {
      advance: () => applyChanges(input, signal),
      wait: (milliseconds) => sleep(milliseconds, undefined, { signal }),
      report: () => undefined,
    });
  });
}

export async function cdc(invocation: Invocation, entity: string, flags: CdcFlags): Promise<void> {
  const from = topicsAt(flags.from) ? flags.from : absoluteUrl(flags.from);
  const input = { entity, from, ...pick(flags, ['to', 'once', 'reset', 'batchSize', 'schemaRegistry']) };
  const endless = isEndless(parseRequest(input));
  findEntity(await invocation.settings.config(), entity);
  if (endless && !flags.detach) invocation.say(`Following ${from}. Ctrl-C stops, and the next run goes on from there.`);
  const call = {
    type: 'captureChanges',
    subject: entity,
    input,
    summary: `Keep ${entity} current`,
    direct: (given: object) => captureDirectly(invocation, given),
  };
  try {
    await execute(invocation, flags, call, (result) => {
      const counts = resultSchema.parse(result);
      invocation.print({ entity, ...counts }, summaryOf(entity, counts));
    });
  } catch (error) {
    // Being stopped is how a stream ends.
    if (!endless || !invocation.signal.aborted) throw error;
    invocation.print({ entity, stopped: true }, 'Stopped.');
  }
}
