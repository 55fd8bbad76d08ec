// The warehouse stores each batch as it was cleansed. What holds now is worked out from all of them at once, so it
// cannot depend on the order in which they were loaded.
import { groupBy } from '../objects';
import type { AnyModel } from '../pipeline/model';
import type { Expr } from '../sql/expr';
import { concat } from '../sql/functions';
import { type Relation, table } from '../sql/relation';
import { ACTIVITY, type Activity } from './activity';
import { contactablePeople } from './contactable';
import type { LoadedBatch } from './loaded';

export const HISTORY = 'activity_history';

/** Pads each number in a name, so that `week9` sorts before `week10`. */
const naturally = (name: Expr<'text'>): Expr<'text'> =>
  name
    .lower()
    .replacePattern('(\\d+)', `${'0'.repeat(20)}\\1`)
    .replacePattern('0*(\\d{20})', '\\1');

/**
 * Ids such as `week1` and `week2` are a series, whose numbers give its order. `initial` and `changes` give none, but a
 * series that only adds is what the others revise. This gives the batches of such series.
 */
function openingBatches(batches: readonly LoadedBatch[]): string[] {
  const revises = (some: readonly LoadedBatch[]): boolean => some.some(({ revisions }) => revisions > 0);
  return [...groupBy(batches, ({ customer, source }) => `${customer}/${source}`).values()]
    .filter(revises)
    .flatMap((all) => [...groupBy(all, ({ batch, batchDate }) => batchDate ?? batch.replace(/\d+/g, '0')).values()])
    .filter((series) => !revises(series))
    .flatMap((series) => series.filter(({ batchDate }) => !batchDate))
    .map(({ customer, source, batch }) => `${customer}/${source}/${batch}`);
}

function current(history: Relation<Activity>, opening: readonly string[]): Relation<Activity> {
  return history
    .lastPer(
      // The id holds the other two. They are here so that a filter on them is applied before the sort.
      (row) => [row.customer, row.source, row.activity_id],
      (row) => [
        row.batch_date,
        // A full file comes before the updates to it.
        row.operation.isNotNull(),
        concat(row.customer, '/', row.source, '/', row.batch).isIn(opening).not(),
        naturally(row.batch),
        row.batch,
        row.format,
        naturally(row.source_file),
        row.source_file,
        row.record_number,
      ],
    )
    .where((row) => row.operation.sameAs('delete').not());
}

export function activityViews(batches: readonly LoadedBatch[]): AnyModel[] {
  const history = table(HISTORY, ACTIVITY);
  const activity = current(history, openingBatches(batches));
  return [
    { name: HISTORY, query: history },
    { name: 'activity', query: activity },
    { name: 'contactable_person', query: contactablePeople(activity) },
  ];
}
