// The codes that CMS uses alike in its research files and in the feed for ACOs.
import type { Expr } from '../domain/sql/expr';
import { choose, concat, translate } from '../domain/sql/functions';

type Text = Expr<'text'>;

export const FEE_FOR_SERVICE = 'FFS';

export const sexOf = (code: Text): Text => translate(code, { '0': 'unknown', '1': 'male', '2': 'female' });

export const raceOf = (code: Text): Text =>
  translate(code, {
    '0': 'unknown',
    '1': 'white',
    '2': 'black',
    '3': 'other',
    '4': 'asian',
    '5': 'hispanic',
    '6': 'north american native',
  });

/** NULL unless all three characters came. */
export const billTypeOf = (facility: Text, classification: Text, frequency: Text): Text =>
  concat(facility, classification, frequency);

/** Medicare gives a reason only where it does not pay. */
export const facilityStatus = (nonPaymentReason: Text): Text =>
  choose('text', [[nonPaymentReason.isNull(), 'paid']], 'denied');

/**
 * The claim's code says who was paid (1 to 9, A or B), or else why nobody was. The line's indicator is A where it was
 * allowed, R where it was reprocessed and S where Medicare paid second.
 */
export function lineStatus(claimCode: Text, indicator: Text, paid: Expr<'money'>): Text {
  const claimIsDenied = claimCode.matches('^0?[1-9AB]$').not();
  const lineIsDenied = indicator.isIn(['A', 'R', 'S']).not().and(paid.orElse(0).eq(0));
  return choose('text', [[claimIsDenied.or(lineIsDenied), 'denied']], 'paid');
}
