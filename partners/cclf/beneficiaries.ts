import { mapTo, type Transformer } from '../../domain/claims/transformer';
import { max } from '../../domain/sql/aggregates';
import { endOfMonth, least, startOfMonth } from '../../domain/sql/functions';
import { FEE_FOR_SERVICE, raceOf, sexOf } from '../medicare';
import type { Tables } from './layouts';

export function beneficiaries({ cclf8, cclf9 }: Tables): Transformer[] {
  const newest = cclf8.groupBy(
    () => ({}),
    (row) => ({ newest: max(row._shard) }),
  );
  return [
    mapTo('member', cclf8, (row) => ({
      member_id: row.BENE_MBI_ID,
      first_name: row.BENE_1ST_NAME,
      middle_name: row.BENE_MIDL_NAME,
      last_name: row.BENE_LAST_NAME,
      birth_date: row.BENE_DOB,
      death_date: row.BENE_DEATH_DT,
      sex: sexOf(row.BENE_SEX_CD),
      race: raceOf(row.BENE_RACE_CD),
      address_line_1: row.BENE_LINE_1_ADR,
      address_line_2: row.BENE_LINE_2_ADR,
      city: row.GEO_ZIP_PLC_NAME,
      state: row.GEO_USPS_STATE_CD,
      zip: row.GEO_ZIP5_CD.orElse(row.BENE_ZIP_CD),
    })),
    // The feed has no spans. It says when Medicare began, and stops listing whoever leaves, whose claims stop too.
    mapTo(
      'eligibility',
      cclf8.crossJoin(newest, (row, delivery) => ({ ...row, ...delivery })),
      (row) => {
        const entitled = least(row.BENE_PART_A_ENRLMT_BGN_DT, row.BENE_PART_B_ENRLMT_BGN_DT);
        return {
          when: entitled.isNotNull().or(row.BENE_DEATH_DT.orElse(row._shard).gte(startOfMonth(row._shard))),
          member_id: row.BENE_MBI_ID,
          start_date: entitled.orElse(startOfMonth(row._shard)),
          end_date: least(row.BENE_DEATH_DT, endOfMonth(row._shard).onlyIf(row._shard.lt(row.newest))),
          line_of_business: FEE_FOR_SERVICE,
        };
      },
    ),
    mapTo('former_member_id', cclf9, (row) => ({
      member_id: row.CRNT_NUM,
      former_member_id: row.PRVS_NUM,
      effective_date: row.PRVS_ID_OBSLT_DT,
    })),
    // An old claim may have only the number that the MBI replaced.
    mapTo('former_member_id', cclf8, (row) => ({ member_id: row.BENE_MBI_ID, former_member_id: row.BENE_HIC_NUM })),
  ];
}
