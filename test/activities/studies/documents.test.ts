import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { base, buildStudy, jsonLines, type StudyRows, TIMES, writeStudy } from '../../support/studies';

const ROWS = {
  participant: [
    { kf_id: 'P1', external_id: '007', is_proband: 't', consent_type: 'GRU' },
    { kf_id: 'P2', external_id: 'null', is_proband: 'yes', consent_type: '', study_id: 'gone' },
  ],
  demographic: [
    { kf_id: 'M1', participant_id: 'P1', race: 'later', modified_at: '2019-01-01 00:00:00' },
    { kf_id: 'M2', participant_id: 'P1', race: 'earlier' },
  ],
  diagnosis: [
    { kf_id: 'D2', participant_id: 'P1', diagnosis: '"a\\tb\\nc\\\\ é\'', age_at_event_days: 0 },
    { kf_id: 'D1', participant_id: 'P1', external_id: 'd' },
    { kf_id: 'D3', participant_id: 'nobody', diagnosis: 'Secret' },
    { kf_id: 'D4' },
  ],
  phenotype: [
    { kf_id: 'H1', participant_id: 'P1', hpo_id: 'y', observed: 'positive', phenotype: 'Why', age_at_event_days: 3 },
    { kf_id: 'H2', participant_id: 'P1', hpo_id: 'z', observed: 'negative' },
    { kf_id: 'H3', participant_id: 'P1', hpo_id: 'unknown', observed: 'positive' },
    { kf_id: 'H4', participant_id: 'P1', hpo_id: 'x', observed: 'maybe' },
    { kf_id: 'H5', participant_id: 'P1', observed: 'positive', phenotype: 'No term' },
  ],
  sample: [
    { kf_id: 'S1', participant_id: 'P1', external_id: 's' },
    { kf_id: 'S2', participant_id: 'P1' },
    { kf_id: 'S3', participant_id: 'nobody' },
  ],
  aliquot: [
    { kf_id: 'A2', sample_id: 'S1' },
    { kf_id: 'A1', sample_id: 'S1', concentration: 0.1 },
    { kf_id: 'A3', sample_id: 'S3' },
  ],
  sequencing_experiment: [
    { kf_id: 'E1', aliquot_id: 'A1', mean_depth: 30.5, is_paired_end: 'f', external_id: 'e' },
    { kf_id: 'E3', aliquot_id: 'A3' },
  ],
  genomic_file: [
    { kf_id: 'F2', sequencing_experiment_id: 'E1', data_type: 'BAM', file_size: '9007199254740993' },
    { kf_id: 'F1', sequencing_experiment_id: 'E1', data_type: 'VCF', md5sum: 'ab-cd-ef' },
    { kf_id: 'F3', sequencing_experiment_id: 'E3', data_type: 'CRAM' },
    { kf_id: 'F4' },
  ],
} satisfies StudyRows;

const alone = (composition: string, shared_hpo_ids: string[], available_data_types: string[]) => ({
  family_compositions: [{ composition, shared_hpo_ids, available_data_types, family_members: [] }],
});
const PROFILE = {
  ...base('P1'),
  external_id: '007',
  aliases: [],
  is_proband: true,
  consent_type: 'GRU',
  race: 'later',
  available_data_types: ['BAM', 'VCF'],
  study: { ...base('SD'), name: 'A study' },
  diagnoses: [
    { ...base('D1'), external_id: 'd' },
    { ...base('D2'), diagnosis: '"a\tb\nc\\ é\'', age_at_event_days: 0 },
  ],
  phenotype: {
    hpo: {
      hpo_ids: ['y', 'unknown'],
      negative_hpo_ids: ['z'],
      ancestral_hpo_ids: ['a', 'root'],
      shared_hpo_ids: [],
      observed: ['positive', 'negative', 'positive'],
      phenotype: ['Why', 'No term'],
      age_at_event_days: [3],
      created_at: Array(5).fill(TIMES.created_at),
      modified_at: Array(5).fill(TIMES.modified_at),
    },
  },
  family: alone('proband-only', ['unknown', 'y'], ['BAM', 'VCF']),
};
const S1 = { kf_id: 'S1', uuid: 'uuid-S1', external_id: 's' };
const A1 = { ...base('A1'), concentration: 0.1 };
const SEQUENCED = {
  sequencing_experiments: [{ ...base('E1'), mean_depth: 30.5, is_paired_end: false, external_id: 'e' }],
  workflow: [],
};
const F1 = { ...base('F1'), data_type: 'VCF', md5sum: 'abcdef', ...SEQUENCED };

describe('a small study', () => {
  let study: Awaited<ReturnType<typeof buildStudy>>;
  beforeAll(async () => void (study = await buildStudy(writeStudy(ROWS))));

  test('a participant has all their samples, aliquots and files', () => {
    expect(study.participants.P1).toEqual({
      ...PROFILE,
      samples: [
        { ...S1, aliquots: [A1, base('A2')] },
        { kf_id: 'S2', uuid: 'uuid-S2', aliquots: [] },
      ],
      files: [F1, { ...base('F2'), data_type: 'BAM', file_size: expect.any(Number), ...SEQUENCED }],
    });
  });

  test('an absent value omits its key, and an empty list stays', () => {
    expect(study.participants.P2).toEqual({
      ...base('P2'),
      is_proband: false,
      aliases: [],
      available_data_types: [],
      diagnoses: [],
      family: alone('other', [], []),
      samples: [],
      files: [],
    });
  });

  test('a file has only the sample and aliquot that led to it', () => {
    expect(study.files.F1).toEqual({ ...F1, participants: [{ ...PROFILE, samples: [{ ...S1, aliquots: [A1] }] }] });
  });

  test('a file whose path is broken has no participant', () => {
    expect(study.files.F3).toMatchObject({ participants: [], sequencing_experiments: [base('E3')] });
    expect(study.files.F4).toEqual({ ...base('F4'), participants: [], sequencing_experiments: [], workflow: [] });
  });

  test('a large number is not rounded', () => {
    expect(readFileSync(join(study.to, 'file_centric.jsonl'), 'utf8')).toContain('"file_size":9007199254740993');
  });

  test('each row without a parent is in the report, and no value is in a warning', () => {
    const report = jsonLines(String(study.result.report));
    expect(report.map((row) => `${row.file} ${row.record_number} ${row.column}`)).toEqual([
      'aliquot.tsv 3 sample_id',
      'demographic.tsv 2 participant_id',
      'diagnosis.tsv 3 participant_id',
      'diagnosis.tsv 4 participant_id',
      'genomic_file.tsv 3 sequencing_experiment_id',
      'genomic_file.tsv 4 sequencing_experiment_id',
      'participant.tsv 2 study_id',
      'sample.tsv 3 participant_id',
      'sequencing_experiment.tsv 2 aliquot_id',
    ]);
    expect(report[2].raw).toContain('Secret');
    expect(study.result).toMatchObject({ participant_centric: 2, file_centric: 4, reported: 9 });
    expect(study.warnings).toEqual(
      expect.arrayContaining([
        'diagnosis.participant_id, 2 rows: left out: it leads to no participant.',
        'Rows of phenotype that have a term without ancestors in the ontology: 1.',
        'Rows of phenotype that have a term, but are observed as neither positive nor negative: 1.',
      ]),
    );
    expect(study.warnings.join()).not.toMatch(/Secret|nobody/);
  });

  test('the order of the rows does not change a byte', async () => {
    const reversed = Object.entries(ROWS).map(([table, rows]) => [table, [...rows].reverse()]);
    const { to } = await buildStudy(writeStudy(Object.fromEntries(reversed)));
    for (const name of ['participant_centric.jsonl', 'file_centric.jsonl']) {
      expect(readFileSync(join(to, name), 'utf8')).toBe(readFileSync(join(study.to, name), 'utf8'));
    }
  });
});

describe('damaged input', () => {
  const damaged = {
    participant: [{ kf_id: 'P' }, { kf_id: 'P' }],
    diagnosis: [{ age_at_event_days: 'ten' }, 'too\tshort'],
  };

  test('too many unreadable records stop the run', async () => {
    await expect(buildStudy(writeStudy(damaged))).rejects.toThrow(
      /2 of 2 records of diagnosis could not be read.*jsonl/,
    );
  });

  test('where they are allowed they are reported, as are a repeated id and a missing table', async () => {
    const folder = writeStudy(damaged);
    rmSync(join(folder, 'sample.tsv'));
    const { result, warnings } = await buildStudy(folder, { maxRejectShare: '1' });
    expect(result).toMatchObject({ participant_centric: 1, file_centric: 0, reported: 3 });
    expect(warnings.join('\n')).toMatch(/no sample.tsv[^]*diagnosis.age_at_event_days[^]*participant.kf_id/);
  });

  test('a study needs its participants', async () => {
    const folder = writeStudy({});
    await expect(buildStudy(folder)).rejects.toThrow('no participants');
    rmSync(join(folder, 'participant.tsv'));
    await expect(buildStudy(folder)).rejects.toThrow('has no participant.tsv');
  });

  test('a family id that hundreds share is refused', async () => {
    const participant = Array(301).fill({ family_id: 'unknown' });
    await expect(buildStudy(writeStudy({ participant }))).rejects.toThrow('record 1, family_id: 301 participants');
  });
});
