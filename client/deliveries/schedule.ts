import { type Client, ScheduleAlreadyRunning, ScheduleNotFoundError, type ScheduleOptions } from '@temporalio/client';
import { absoluteUrl } from '../../adapters/storage/urls';
import type { Environment, LoadInput } from '../../domain/claims/requests';
import { InputError, messageOf, UsageError } from '../../domain/errors';
import { withSession } from '../../workers/session';
import type { Invocation } from '../command';
import { findPartner } from '../partners';

export interface ScheduleFlags {
  readonly from?: string;
  readonly cron?: string;
  readonly timeZone: string;
  /** In milliseconds. */
  readonly settle: number;
  readonly env?: Environment;
  readonly remove?: boolean;
}

const INVALID_ARGUMENT = 3;

/** The client wraps the server's verdict on a cron line or a time zone. */
function asUsageError(error: unknown): unknown {
  for (let cause = error; cause instanceof Error; cause = cause.cause) {
    if (Reflect.get(cause, 'code') === INVALID_ARGUMENT || cause instanceof TypeError)
      return new UsageError(
        `Temporal does not take this schedule: ${messageOf(cause).replace(/^3 INVALID_ARGUMENT: /, '')}`,
      );
  }
  return error;
}

async function createOrReplace(client: Client, options: ScheduleOptions): Promise<'created' | 'replaced'> {
  try {
    await client.schedule.create(options);
    return 'created';
  } catch (error) {
    if (!(error instanceof ScheduleAlreadyRunning)) throw error;
    const { scheduleId, spec, action, policies } = options;
    // One that somebody paused stays paused.
    await client.schedule.getHandle(scheduleId).update(({ state }) => ({ spec, action, policies, state }));
    return 'replaced';
  }
}

export async function schedule(invocation: Invocation, partner: string, flags: ScheduleFlags): Promise<void> {
  const { settings, signal, say, print } = invocation;
  const { from, cron, timeZone, env = 'production' } = flags;
  const scheduleId = `burnish-${partner}-${env}`;
  const sessionOptions = { signal, say, mustOutlive: 'A schedule' };
  if (flags.remove) {
    await withSession(settings, sessionOptions, ({ client }) => client.schedule.getHandle(scheduleId).delete()).catch(
      (error: unknown) => {
        throw error instanceof ScheduleNotFoundError ? new InputError(`There is no schedule ${scheduleId}.`) : error;
      },
    );
    return print({ scheduleId, outcome: 'removed' }, `Removed the schedule ${scheduleId}.`);
  }
  if (!from || !cron) throw new UsageError('A schedule needs --from and --cron, such as --cron "0 6 * * *".');
  await findPartner(settings, partner);

  const input: LoadInput = {
    partner,
    from: absoluteUrl(from),
    env,
    engine: settings.engine,
    settleSeconds: flags.settle / 1000,
  };
  await withSession(settings, sessionOptions, async ({ client, taskQueue }) => {
    const outcome = await createOrReplace(client, {
      scheduleId,
      spec: { cronExpressions: [cron], timezone: timeZone },
      action: {
        type: 'startWorkflow',
        workflowType: 'runPartner',
        workflowId: `runPartner-${partner}-${env}`,
        taskQueue,
        args: [input],
        staticSummary: `Load and polish ${partner}, on schedule`,
      },
      // Any run picks up all that is new, so after an outage one late run is enough, however many were missed.
      policies: { overlap: 'BUFFER_ONE', catchupWindow: '31 days' },
    }).catch((error: unknown) => {
      throw asUsageError(error);
    });
    print(
      { scheduleId, outcome, from: input.from, cron, timeZone },
      `${outcome === 'created' ? 'Created' : 'Replaced'} the schedule ${scheduleId}: ${input.from} at "${cron}" (${timeZone}).\n` +
        `See its runs with: burnish status ${partner}`,
    );
  });
}
