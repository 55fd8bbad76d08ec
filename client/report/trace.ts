import { currentSilver, type Place, projectAt } from '../../activities/claims/query';
import { currentRelease, goldOf } from '../../activities/claims/current-release';
import { Staging } from '../../domain/claims/staging';
import { InputError } from '../../domain/errors';
import { withThousands } from '../../domain/money';
import { groupBy } from '../../domain/objects';
import { type LostRecord, rejectedRecordsOf, type TracedVersion, versionsOf } from '../../domain/report/trace';
import type { Values } from '../../domain/sql/row';
import { withPartner } from '../partners';
import type { Invocation } from '../command';
import { counted, indented, textTable } from '../text';

function describeClaim(versions: readonly Values<TracedVersion>[]): string {
  const final = versions.find(({ outcome }) => outcome === 'final');
  const paid = final?.paid_amount ? `, paid ${withThousands(final.paid_amount)}` : '';
  const state = final ? `in ${final.claim_type}_claim${paid}` : 'none is final, so no claim table has it';
  const table = textTable(
    ["partner's id", 'version', 'kind', 'paid', 'outcome', 'processed', 'delivery', 'file', 'record'],
    versions.map((version) =>
      [
        version.partner_claim_id,
        version.version,
        version.kind,
        version.paid_amount && withThousands(version.paid_amount),
        version.outcome,
        version.processed_date,
        version.shard,
        version.file,
        version.record_number,
      ].map((cell) => String(cell ?? '')),
    ),
  );
  return `Claim ${versions[0]?.claim_id}: ${counted(versions.length, 'version')}; ${state}\n${indented(table)}`;
}

function describeRejected(records: readonly Values<LostRecord>[]): string {
  const table = textTable(
    ['delivery', 'file', 'record'],
    records.map(({ shard, file, record_number }) => [shard, file, record_number].map(String)),
  );
  return `${counted(records.length, 'rejected record')}, for which the table rejects has the reasons\n${indented(table)}`;
}

export async function trace(invocation: Invocation, name: string, id: string, place: Place): Promise<void> {
  const result = await withPartner(invocation, name, place, async (partner, context) => {
    const { warehouse } = context;
    const { version: release, value } = await currentRelease(warehouse, partner, projectAt(partner, place));
    const versions = await warehouse.rows(versionsOf(id), await goldOf(warehouse, value));
    const ids = [...new Set([id, ...versions.flatMap((version) => version.partner_claim_id ?? [])])];
    const rejected = await warehouse.rows(
      rejectedRecordsOf(new Staging(partner), ids),
      await currentSilver(partner, place, context),
    );
    if (versions.length + rejected.length === 0) {
      throw new InputError(
        `Release ${release} of ${partner.name} has no claim with that id. Give gold's claim_id, or the partner's id of any version.`,
      );
    }
    return { partner: partner.name, release, versions, rejected };
  });
  const claims = [...groupBy(result.versions, ({ claim_id }) => claim_id ?? '').values()].map(describeClaim);
  invocation.print(
    result,
    [...claims, ...(result.rejected.length > 0 ? [describeRejected(result.rejected)] : [])].join('\n\n'),
  );
}
