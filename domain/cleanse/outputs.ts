// What a cleansed table becomes: activities, errors, and the counts of both.
import { mapValues } from '../objects';
import { count, countWhere } from '../sql/aggregates';
import type { Condition, Expr } from '../sql/expr';
import { formatDate } from '../sql/functions';
import type { AnyRelation, Relation } from '../sql/relation';
import { columnOf, conform, type Row } from '../sql/row';
import { ACTIVITY, ACTIVITY_FIELDS } from './activity';
import type { Batch } from './batch';
import { activityOf, problemName, valuesOf } from './cleanse';
import { fileKindsOf } from './formats';
import { ORIGIN, textOf } from './normalise';
import { MAIN, rulesOf, type Source } from './source';
import { jsonObject } from './value-text';

const isGood = (row: Row): Condition => textOf(row, '_errors').isNull();

/** The activity model, then the source's own attributes once more, as typed columns. */
export function activities(source: Source, batch: Batch, rows: Relation<Row>): Relation<Row> {
  return rows.where(isGood).select((row): Row => {
    const values = valuesOf(source, row);
    const fields = activityOf(source, values);
    const isInModel = (name: string, { fragment }: Expr): boolean =>
      name in ACTIVITY_FIELDS || Object.values(fields).some((field) => field.fragment === fragment);
    const own = Object.fromEntries(Object.entries(values).filter(([name, value]) => !isInModel(name, value)));
    const model = conform(ACTIVITY, {
      ...fields,
      activity_id: textOf(row, '_id'),
      activity_type: batch.activityType,
      customer: batch.customer,
      source: batch.source,
      format: batch.layoutFormat,
      batch: batch.batch,
      batch_date: batch.batchDate,
      do_not_solicit: fields.do_not_solicit.orElse(false),
      attributes: jsonObject(own),
      source_file: row._file,
      record_number: row._record,
    });
    return { ...model, ...own };
  });
}

/** The failed rows as they were sent, except that dates which could be read are shown in one way. */
export function errors(source: Source, rows: Relation<Row>): AnyRelation {
  return rows
    .where((row) => isGood(row).not())
    .select((row) => {
      const { _file, _record, _errors, _raw } = conform(ORIGIN, row);
      const values = valuesOf(source, row);
      const cells = mapValues(rulesOf(source), ({ kind }, name) => {
        const sent = textOf(row, name).trim().nullIf('');
        return kind === 'date' ? formatDate(columnOf(values, name, kind), '%m/%d/%Y').orElse(sent) : sent;
      });
      return { source_file: _file, record_number: _record, errors: _errors, ...cells, raw_record: _raw };
    })
    .orderBy((row) => [row.source_file, row.record_number]);
}

export type Tally = Readonly<Record<string, Expr<'integer'>>>;
export const BLANKED = 'blanked_';
export const UNMATCHED = 'unmatched_';

/** One row: `rows_in`, `errors`, `main_rows`, and a count for each column's blanked values and each file that is joined. */
export function tally(source: Source, rows: Relation<Row>): Relation<Tally> {
  return rows.groupBy(
    () => ({}),
    (row): Tally => {
      const { _kind, _unmatched } = conform(ORIGIN, row);
      const blanked = Object.keys(rulesOf(source)).map(
        (name) => [BLANKED + name, countWhere(isGood(row).and(textOf(row, problemName(name)).isNotNull()))] as const,
      );
      const unmatched = fileKindsOf(source).map(
        ({ name }) => [UNMATCHED + name, countWhere(_kind.eq(name).and(_unmatched))] as const,
      );
      return {
        rows_in: count(),
        errors: count(textOf(row, '_errors')),
        main_rows: countWhere(_kind.eq(MAIN)),
        ...Object.fromEntries([...blanked, ...unmatched]),
      };
    },
  );
}
