import type { DecimalMark } from '../layout/decimal-mark';
import { type Model, model } from '../pipeline/model';
import type { Row } from '../sql/row';
import type { Batch } from './batch';
import { cleansed } from './cleanse';
import { normalised } from './normalise';
import { activities } from './outputs';
import type { Source } from './source';

/** The three steps of a cleanse job that are all SQL. */
export type CleanseModels = Record<'normalised' | 'cleansed' | 'activities', Model<Row>>;

export function cleanseModels(source: Source, batch: Batch, decimalMark: DecimalMark = '.'): CleanseModels {
  const joined = model('normalised', normalised(source));
  const judged = model('cleansed', cleansed(source, batch.customer, decimalMark, joined.table));
  return {
    normalised: joined,
    cleansed: judged,
    activities: model('activities', activities(source, batch, judged.table)),
  };
}
