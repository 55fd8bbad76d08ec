// Samples, aliquots and experiments, and the two kinds of document that are made of them and of the profiles.
import { pick } from '../objects';
import { type Expr, literal } from '../sql/expr';
import type { Relation } from '../sql/relation';
import { type Bucketed, ROW_BYTES, weigh } from './buckets';
import type { Profile } from './family';
import { FIELDS } from './fields';
import { EMPTY_LIST, type JsonValue, listBy, listOfOne, objectOf, orEmpty, sizeOf, withFields } from './json';
import { type LinkedTables, pathsOf } from './link';

type Text = Expr<'text'>;
type Sample = { kf_id: Text; participant_id: Text; sample: JsonValue };
/** `sample` is the one that led to the file, with only the aliquot that did. */
type File = { kf_id: Text; participant_id: Text; file: JsonValue; sample: JsonValue };
/** Documents are in the order of `position`, then of `kf_id`. */
export type Document = { kf_id: Text; position: Text; document: JsonValue };

export function samplesWithAliquots({ sample, aliquot }: LinkedTables): Bucketed<Sample> {
  return {
    weights: weigh(sample, ({ kf_id }) => kf_id).unionAll(weigh(aliquot, ({ sample_id }) => sample_id)),
    query: (within) =>
      sample
        .where(({ kf_id }) => within(kf_id))
        .leftJoin(
          aliquot
            .where(({ sample_id }) => within(sample_id))
            .groupBy(
              ({ sample_id }) => ({ sample_id }),
              (row) => ({ list: listBy(objectOf(pick(row, FIELDS.aliquot)), row.kf_id) }),
            ),
          ({ kf_id }, { sample_id }) => kf_id.eq(sample_id),
          (row, { list }) => ({
            ...pick(row, ['kf_id', 'participant_id']),
            sample: objectOf({ ...pick(row, FIELDS.sample), aliquots: orEmpty(list) }),
          }),
        ),
  };
}

export function filesWithExperiments(tables: LinkedTables): Bucketed<File> {
  return {
    weights: weigh(
      tables.genomic_file,
      ({ kf_id }) => kf_id,
      () => literal('integer', 4 * ROW_BYTES),
    ),
    query(within) {
      const files = tables.genomic_file.where(({ kf_id }) => within(kf_id));
      const sequencing_experiment = tables.sequencing_experiment.matching(files, ({ kf_id }, file) =>
        kf_id.eq(file.sequencing_experiment_id),
      );
      const origins = pathsOf({ ...tables, sequencing_experiment })
        .join(
          tables.aliquot,
          ({ aliquot_id }, { kf_id }) => aliquot_id.eq(kf_id),
          (path, row) => ({ ...path, aliquots: listOfOne(objectOf(pick(row, FIELDS.aliquot))) }),
        )
        .join(
          tables.sample,
          ({ sample_id }, { kf_id }) => sample_id.eq(kf_id),
          ({ experiment_id, participant_id, aliquots }, row) => ({
            experiment_id,
            participant_id,
            sample: objectOf({ ...pick(row, FIELDS.sample), aliquots }),
          }),
        );
      return files
        .leftJoin(
          sequencing_experiment.select((row) => ({ id: row.kf_id, json: objectOf(pick(row, FIELDS.experiment)) })),
          (file, { id }) => file.sequencing_experiment_id.eq(id),
          (row, { id, json }) => ({
            kf_id: row.kf_id,
            experiment_id: id,
            file: objectOf({
              ...pick(row, FIELDS.file),
              sequencing_experiments: listOfOne(json),
              workflow: EMPTY_LIST,
            }),
          }),
        )
        .leftJoin(
          origins,
          (file, origin) => file.experiment_id.eq(origin.experiment_id),
          ({ kf_id, file }, { participant_id, sample }) => ({ kf_id, participant_id, file, sample }),
        );
    },
  };
}

export interface DocumentParts {
  readonly profiles: Relation<Profile>;
  readonly samples: Relation<Sample>;
  readonly files: Relation<File>;
}

export function participantCentric({ profiles, samples, files }: DocumentParts): Bucketed<Document> {
  const ownedFiles = files.where(({ participant_id }) => participant_id.isNotNull());
  const weights = profiles
    .select(({ kf_id, profile }) => ({ key: kf_id, bytes: sizeOf(profile) }))
    .unionAll(
      samples.select(({ participant_id, sample }) => ({ key: participant_id, bytes: sizeOf(sample) })),
      ownedFiles.select(({ participant_id, file }) => ({ key: participant_id, bytes: sizeOf(file) })),
    );
  return {
    weights,
    query: (within) =>
      profiles
        .where(({ kf_id }) => within(kf_id))
        .leftJoin(
          samples
            .where(({ participant_id }) => within(participant_id))
            .groupBy(
              ({ participant_id }) => ({ participant_id }),
              ({ sample, kf_id }) => ({ list: listBy(sample, kf_id) }),
            ),
          ({ kf_id }, { participant_id }) => kf_id.eq(participant_id),
          (person, { list }) => ({ ...person, samples: orEmpty(list) }),
        )
        .leftJoin(
          ownedFiles
            .where(({ participant_id }) => within(participant_id))
            .groupBy(
              ({ participant_id }) => ({ participant_id }),
              ({ file, kf_id }) => ({ list: listBy(file, kf_id) }),
            ),
          ({ kf_id }, { participant_id }) => kf_id.eq(participant_id),
          ({ kf_id, profile, samples }, { list }) => ({
            kf_id,
            position: kf_id,
            document: withFields(profile, { samples, files: orEmpty(list) }),
          }),
        ),
  };
}

/** A bucket is a range of participants, so that it needs only their profiles. */
export function fileCentric({ profiles, files }: DocumentParts): Bucketed<Document> {
  const positionOf = ({ participant_id, kf_id }: File): Text => participant_id.orElse(kf_id);
  return {
    weights: files.leftJoin(
      profiles.select(({ kf_id, profile }) => ({ kf_id, bytes: sizeOf(profile) })),
      ({ participant_id }, { kf_id }) => participant_id.eq(kf_id),
      (file, { bytes }) => ({ key: positionOf(file), bytes: bytes.orElse(0).plus(4 * ROW_BYTES) }),
    ),
    query: (within) =>
      files
        .where((file) => within(positionOf(file)))
        .leftJoin(
          profiles.where(({ kf_id }) => within(kf_id)),
          ({ participant_id }, { kf_id }) => participant_id.eq(kf_id),
          (file, { profile }) => ({
            kf_id: file.kf_id,
            position: positionOf(file),
            document: withFields(file.file, {
              participants: listOfOne(withFields(profile, { samples: listOfOne(file.sample) })),
            }),
          }),
        ),
  };
}
