// The warehouse stores each batch as it was cleansed. What holds now is worked out from all of them at once, so it
// cannot depend on the order in which they were loaded.
import type { AnyModel } from '../pipeline/model';
import type { Expr } from '../sql/expr';
import { type Relation, table } from '../sql/relation';
import { ACTIVITY, type Activity } from './activity';
import { contactablePeople } from './contactable';

export const HISTORY = 'activity_history';

/** Pads each number in a name, so that `week9` sorts before `week10`. */
const naturally = (name: Expr<'text'>): Expr<'text'> =>
  name
    .lower()
    .replacePattern('(\\d+)', `${'0'.repeat(20)}\\1`)
    .replacePattern('0*(\\d{20})', '\\1');

function current(history: Relation<Activity>): Relation<Activity> {
  return history
    .lastPer(
      // The id holds the other two. They are here so that a filter on them is applied before the sort.
      (row) => [row.customer, row.source, row.activity_id],
      (row) => [
        row.batch_date,
        // A full file comes before the updates to it.
        row.operation.isNotNull(),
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

export function activityViews(): AnyModel[] {
  const history = table(HISTORY, ACTIVITY);
  return [
    { name: HISTORY, query: history },
    { name: 'activity', query: current(history) },
    { name: 'contactable_person', query: contactablePeople(current(history)) },
  ];
}
