import { type Place, projectAt } from '../../activities/claims/query';
import { gatherReport } from '../../activities/reporting/gather';
import { storeFor } from '../../adapters/storage/store-for';
import { absoluteUrl } from '../../adapters/storage/urls';
import { describeCheck } from '../../domain/claims/release';
import { errorField, UsageError } from '../../domain/errors';
import { withPartner } from '../partners';
import type { Invocation } from '../command';
import { printable } from '../text';
import { reportPage } from './page/page';
import { verdictOf } from './page/verdict';

export interface ReportFlags extends Place {
  readonly to?: string;
}

export async function report(invocation: Invocation, name: string, flags: ReportFlags): Promise<void> {
  const found = await withPartner(invocation, name, flags, (partner, context) =>
    gatherReport(partner, projectAt(partner, flags), context),
  );
  const { run, project, current } = found;
  const file = absoluteUrl(flags.to ?? `${run.partner}-report.html`);
  await (await storeFor(file)).write(file, reportPage(found)).catch((error: unknown) => {
    throw errorField(error, 'code') === 'EISDIR' ? new UsageError(`--to: ${file} is a folder. Name a file.`) : error;
  });
  const result = {
    to: file,
    partner: run.partner,
    project,
    release: current ?? null,
    shard: run.inputs.shard,
    stoppedBy: run.stoppedBy,
    warnings: run.checks.filter(({ failing, blocks }) => failing > 0 && !blocks).map(describeCheck),
  };
  invocation.print(result, `${verdictOf(found).headline}\nWrote ${printable(file)}`);
}
