import type { ModelGroup } from '../../pipeline/model';
import { max, over } from '../../sql/aggregates';
import { compositeKey } from '../../sql/functions';
import { goldModel } from '../gold-tables';
import { labValue } from '../normalise';
import type { Staging } from '../staging';
import { withGoldIds } from './indices';

export function labGroup(staging: Staging): ModelGroup {
  const results = withGoldIds(staging.rows('lab_result'))
    // A result that a later delivery brings again counts once. Without an id, only an equal one is the same result.
    .select((row) => {
      const identity = row.partner_result_id.orElse(compositeKey(row.result_date, row.name, row.raw_value));
      return { ...row, latest: over(max(row._shard), { partitionBy: [row.member_id, row.loinc, identity] }) };
    })
    .where((row) => row._shard.eq(row.latest))
    .select((row) => {
      const parsed = labValue(row.raw_value);
      return {
        ...row,
        surrogate_id: row._surrogate_id,
        numeric_value: row.numeric_value.orElse(parsed.numeric_value),
        comparator: row.comparator.orElse(parsed.comparator),
      };
    });
  return {
    name: 'labs',
    label: 'Transform lab results',
    models: [goldModel('lab_result', staging.partner.name, results)],
  };
}
