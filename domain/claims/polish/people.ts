import type { ModelGroup } from '../../pipeline/model';
import { min } from '../../sql/aggregates';
import { goldModel } from '../gold-tables';
import { normalised } from '../normalise';
import type { Staging } from '../staging';
import { memberIndex, providerIndex } from './indices';

export function memberGroup(staging: Staging): ModelGroup {
  // The newest roster row stands for the member, and one under the current id outranks any under a former.
  const roster = staging
    .rows('member')
    .join(
      memberIndex,
      (row, entry) => row.member_id.asText().eq(entry.sent_id),
      (row, entry) => ({ ...row, gold_id: entry.gold_id, is_current: entry.sent_id.eq(entry.current_id) }),
    )
    .lastPer(
      (row) => [row.gold_id],
      (row) => [row.is_current, row._shard, row._file, row._record, row._slot],
    );
  const members = memberIndex
    .groupBy(
      ({ gold_id, current_id, patient_id }) => ({ gold_id, current_id, patient_id }),
      (entry) => ({ surrogate_id: min(entry.surrogate_id) }),
    )
    .leftJoin(
      roster,
      (entry, row) => entry.gold_id.eq(row.gold_id),
      (entry, row) => ({
        ...normalised(row),
        surrogate_id: row._surrogate_id.orElse(entry.surrogate_id),
        member_id: entry.gold_id,
        partner_member_id: entry.current_id,
        patient_id: entry.patient_id,
        placeholder: row.gold_id.isNull(),
      }),
    );
  return { name: 'members', label: 'Transform members', models: [goldModel('member', staging.partner.name, members)] };
}

export function providerGroup(staging: Staging): ModelGroup {
  const { name, providerIdsAreNpis } = staging.partner;
  const roster = staging.rows('provider').lastPer(
    (row) => [row.provider_id],
    (row) => [row._shard, row._file, row._record, row._slot],
  );
  const providers = providerIndex.leftJoin(
    roster,
    (entry, row) => entry.sent_id.eq(row.provider_id.asText()),
    (entry, row) => ({
      ...row,
      surrogate_id: row._surrogate_id.orElse(entry.surrogate_id),
      provider_id: entry.gold_id,
      partner_provider_id: entry.sent_id,
      npi: providerIdsAreNpis ? row.npi.orElse(entry.sent_id.extract('^(\\d{10})$')) : row.npi,
      placeholder: row.provider_id.isNull(),
    }),
  );
  return { name: 'providers', label: 'Transform providers', models: [goldModel('provider', name, providers)] };
}
