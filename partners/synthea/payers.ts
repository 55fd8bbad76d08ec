import { choose } from '../../domain/sql/functions';
import type { Relation } from '../../domain/sql/relation';
import type { RowOf } from '../../domain/sql/row';
import type { Tables } from './layouts';

export const UNINSURED = 'NO_INSURANCE';
const PUBLIC = { Medicare: 'medicare', Medicaid: 'medicaid', 'Dual Eligible': 'dsnp' } as const;
export const linesOfBusiness = { ...PUBLIC, Private: 'commercial' } as const;

/** Each payer once, however many exports have named it. Version 3.0 does not say who owns one, so its name decides. */
export function payersOf({ payers }: Tables): Relation<RowOf<{ id: 'payer key'; name: 'text'; business: 'text' }>> {
  return payers
    .lastPer(
      (payer) => [payer.Id],
      (payer) => [payer._shard, payer._surrogate_id],
    )
    .select(({ Id, NAME }) => ({
      id: Id,
      name: NAME,
      business: choose('text', [
        [NAME.isIn(Object.keys(PUBLIC)), NAME],
        [NAME.ne(UNINSURED), 'Private'],
      ]),
    }));
}
