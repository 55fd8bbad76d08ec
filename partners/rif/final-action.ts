import type { ClaimType } from '../../domain/claims/targets';
import { mapTo, type Transformer } from '../../domain/claims/transformer';
import type { Lineage } from '../../domain/layout/layout';
import type { Condition } from '../../domain/sql/expr';
import type { Relation } from '../../domain/sql/relation';
import type { RowOf } from '../../domain/sql/row';

type Flagged = RowOf<{ DML_IND: 'text'; FINAL_ACTION: 'text' }>;
type Claimed = Flagged & Lineage & RowOf<{ BENE_ID: 'member key'; CLM_ID: 'claim key'; CLM_PMT_AMT: 'money' }>;

export const isFinal = (row: Flagged): Condition =>
  row.FINAL_ACTION.orElse('F').eq('F').and(row.DML_IND.orElse('').ne('DELETE'));

/**
 * A claim that came as final, and comes again deleted or no longer final, is taken back: its replacement has an id of
 * its own, and both would count. Any other row that is not final is left out.
 */
export function withdrawals<R extends Claimed>(type: ClaimType, file: Relation<R>): Transformer {
  const rows = file.select((row): Claimed => row);
  const withdrawn = rows
    .where((row) => isFinal(row).not())
    .matching(rows.where(isFinal), (row, final) => row.CLM_ID.eq(final.CLM_ID).and(row._shard.gt(final._shard)));
  return mapTo(`${type}_claim`, withdrawn, (row) => ({
    claim_id: row.CLM_ID,
    member_id: row.BENE_ID,
    version_kind: 'reversal',
    paid_amount: row.CLM_PMT_AMT,
  }));
}
