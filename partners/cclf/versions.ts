import type { Mapping } from '../../domain/claims/transformer';
import { translate } from '../../domain/sql/functions';
import { FEE_FOR_SERVICE } from '../medicare';
import type { RowIn } from './layouts';

type ClaimRow = RowIn<'cclf1' | 'cclf5' | 'cclf6' | 'cclf7'>;
type Fields<Name extends keyof Mapping<'pharmacy_claim'>> = Required<Pick<Mapping<'pharmacy_claim'>, Name>>;

const KINDS = { '0': 'original', '1': 'reversal', '2': 'adjustment' };

/** A code that CMS does not define is passed on as it is, and stops the release: its sign cannot be guessed. */
export const versionOf = (row: ClaimRow): Fields<'claim_id' | 'version_kind'> => ({
  claim_id: row.CUR_CLM_UNIQ_ID,
  version_kind: translate(row.CLM_ADJSMT_TYPE_CD.replacePattern('^0(\\d)$', '\\1'), KINDS).orElse(
    row.CLM_ADJSMT_TYPE_CD,
  ),
});

/** The load date, CLM_IDR_LD_DT, is left out: it may be all that differs between two copies of a claim. */
export const headerOf = (
  row: ClaimRow,
): Fields<'claim_id' | 'version_kind' | 'member_id' | 'processed_date' | 'paid_date' | 'line_of_business'> => ({
  ...versionOf(row),
  member_id: row.BENE_MBI_ID.orElse(row.BENE_HIC_NUM),
  processed_date: row.CLM_EFCTV_DT,
  paid_date: row.CLM_EFCTV_DT,
  line_of_business: FEE_FOR_SERVICE,
});
