import { type Place, projectAt } from '../../activities/claims/query';
import { storeFor } from '../../adapters/storage/store-for';
import { absoluteUrl } from '../../adapters/storage/urls';
import { describeCheck } from '../../domain/claims/release';
import { errorField, UsageError } from '../../domain/errors';
import { withPartner } from '../claims/partner';
import type { Invocation } from '../command';
import { printable } from '../text';
import { gatherReport } from './gather';
import { reportPage } from './page/page';
import { verdictOf } from './page/verdict';

export interface ReportFlags extends Place {
  readonly out?: string;
}

export async function report(invocation: Invocation, name: string, flags: ReportFlags): Promise<void> {
  const found = await withPartner(invocation, name, flags, (partner, { warehouse }) =>
    gatherReport(partner, projectAt(partner, flags), warehouse),
  );
  const { run, project, current } = found;
  const file = absoluteUrl(flags.out ?? `${run.partner}-report.html`);
  await (await storeFor(file)).write(file, reportPage(found)).catch((error: unknown) => {
    throw errorField(error, 'code') === 'EISDIR' ? new UsageError(`--out: ${file} is a folder. Name a file.`) : error;
  });
  const result = {
    file,
    partner: run.partner,
    project,
    release: current ?? null,
    shard: run.inputs.shard,
    stoppedBy: run.stoppedBy,
    warnings: run.checks.filter(({ failing, blocks }) => failing > 0 && !blocks).map(describeCheck),
  };
  invocation.print(result, `${verdictOf(found).headline}\nWrote ${printable(file)}`);
}
