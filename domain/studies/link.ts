// Ties each row to its parent. A row that is left out, or kept without its parent, is reported.
import type { Lineage } from '../layout/layout';
import { REJECTS } from '../layout/rejects';
import { min } from '../sql/aggregates';
import type { Condition, Expr } from '../sql/expr';
import type { Relation } from '../sql/relation';
import { columnOf, conform, type Row, type RowOf } from '../sql/row';
import type { StudyTableName, StudyTables } from './tables';

type Id = Expr<'text'>;
type Keyed = Lineage & { kf_id: Id };
export type Report = Relation<RowOf<typeof REJECTS>>;

/** The tables that the merges read. All but `participant`, `sequencing_experiment` and `genomic_file` have parents. */
export type LinkedTables = { readonly [Name in StudyTableName]: Relation<StudyTables[Name]['row']> };

const sameRecord = (left: Keyed, right: Keyed): Condition => left._record.eq(right._record);

function reported<R extends Keyed & Row>(table: string, rows: Relation<R>, column: string, reason: string): Report {
  return rows.select((row) => {
    const raw = columnOf(row, '_raw', 'text');
    return conform(REJECTS, { layout: table, file: row._file, record_number: row._record, column, reason, raw });
  });
}

export function linkTables(loaded: StudyTables): { tables: LinkedTables; reports: Report[] } {
  const reports: Report[] = [];

  /** Reports the rows of `all` that `kept` lacks. */
  const keep = <R extends Keyed & Row>(
    table: StudyTableName,
    all: Relation<R>,
    kept: Relation<R>,
    column: string,
    reason: string,
  ): Relation<R> => {
    reports.push(reported(table, all.without(kept, sameRecord), column, reason));
    return kept;
  };

  const unique = <R extends Keyed & Row>(table: StudyTableName, rows: Relation<R>): Relation<R> => {
    const firsts = rows.groupBy(
      (row) => ({ id: row.kf_id }),
      (row) => ({ record: min(row._record) }),
    );
    const first = rows.matching(firsts, (row, { record }) => row._record.eq(record));
    return keep(table, rows, first, 'kf_id', 'left out: an earlier row has this id');
  };

  const under = <R extends Keyed & Row, Parent extends Keyed & Row>(
    table: StudyTableName,
    rows: Relation<R>,
    column: keyof R & string,
    parents: Relation<Parent>,
    reason = 'left out: it leads to no participant',
  ): Relation<R> => {
    const children = rows.matching(parents, (row, parent) => columnOf(row, column, 'text').eq(parent.kf_id));
    return keep(table, rows, children, column, reason);
  };

  const study = unique('study', loaded.study);
  const participant = unique('participant', loaded.participant);
  under('participant', participant, 'study_id', study, 'kept without a study: there is none of this id');

  const demographics = under('demographic', unique('demographic', loaded.demographic), 'participant_id', participant);
  const latest = demographics.lastPer(
    (row) => [row.participant_id],
    (row) => [row.modified_at, row.kf_id],
  );
  const demographic = keep(
    'demographic',
    demographics,
    latest,
    'participant_id',
    'left out: the participant has a later row',
  );

  const stated = unique('family_relationship', loaded.family_relationship);
  const ofKnown = under('family_relationship', stated, 'participant_id', participant);
  const betweenKnown = under('family_relationship', ofKnown, 'relative_id', participant);
  const relatives = participant.join(
    participant,
    (one, other) => one.family_id.eq(other.family_id).and(one.kf_id.ne(other.kf_id)),
    (one, other) => ({ one: one.kf_id, other: other.kf_id }),
  );
  const family_relationship = keep(
    'family_relationship',
    betweenKnown,
    betweenKnown.matching(relatives, (row, { one, other }) =>
      row.participant_id.eq(one).and(row.relative_id.eq(other)),
    ),
    'relative_id',
    'left out: the two are not different members of one family',
  );

  const sample = under('sample', unique('sample', loaded.sample), 'participant_id', participant);
  const aliquot = under('aliquot', unique('aliquot', loaded.aliquot), 'sample_id', sample);
  const sequencing_experiment = unique('sequencing_experiment', loaded.sequencing_experiment);
  const genomic_file = unique('genomic_file', loaded.genomic_file);
  const unowned = 'kept without a participant: it leads to none';
  const owned = under('sequencing_experiment', sequencing_experiment, 'aliquot_id', aliquot, unowned);
  under('genomic_file', genomic_file, 'sequencing_experiment_id', owned, unowned);

  const tables = {
    study,
    participant,
    demographic,
    diagnosis: under('diagnosis', unique('diagnosis', loaded.diagnosis), 'participant_id', participant),
    phenotype: under('phenotype', unique('phenotype', loaded.phenotype), 'participant_id', participant),
    family_relationship,
    sample,
    aliquot,
    sequencing_experiment,
    genomic_file,
  };
  return { tables, reports };
}

/** Each experiment that leads to a participant, with the rows on the way. */
export function pathsOf({
  sequencing_experiment,
  aliquot,
  sample,
}: LinkedTables): Relation<Record<'experiment_id' | 'aliquot_id' | 'sample_id' | 'participant_id', Id>> {
  return sequencing_experiment
    .join(
      aliquot,
      (experiment, { kf_id }) => experiment.aliquot_id.eq(kf_id),
      ({ kf_id, aliquot_id }, { sample_id }) => ({ experiment_id: kf_id, aliquot_id, sample_id }),
    )
    .join(
      sample,
      (path, { kf_id }) => path.sample_id.eq(kf_id),
      (path, { participant_id }) => ({ ...path, participant_id }),
    );
}
