// A fictional study. Its ontology is made up too: the ids have HPO's form, in a range that HPO does not use.
import { keysOf } from '../objects';
import { Random } from '../random';
import { STUDY_LAYOUTS, type StudyTableName } from './tables';

export interface StudyOptions {
  readonly participants: number;
  readonly seed: number;
}

type Cell = string | number | boolean | undefined;
type Cells<Name extends StudyTableName> = { [Column in keyof (typeof STUDY_LAYOUTS)[Name]['columns']]?: Cell };
type Piece = readonly [file: string, text: string];

const TERMS = 2000;
const FAMILIES_PER_PIECE = 500;
const termId = (number: number): string => `HP:${9_000_000 + number}`;

/** What the others are to the proband, and the proband to them. */
const FAMILIES = [
  [],
  [['Mother', 'Child']],
  [
    ['Mother', 'Child'],
    ['Father', 'Child'],
  ],
  [
    ['Mother', 'Child'],
    ['Father', 'Child'],
    ['Twin', 'Twin'],
  ],
  [['Grandfather', 'Grandchild']],
] as const;

function ontology(): string {
  const stanzas = Array.from({ length: TERMS }, (_, number) => {
    const parents = new Set(number === 0 ? [] : [Math.floor(number / 3), Math.floor(number / (number % 5 ? 3 : 4))]);
    const lines = Array.from(parents, (parent) => `is_a: ${termId(parent)} ! Finding ${parent}\n`);
    return `\n[Term]\nid: ${termId(number)}\nname: Finding ${number}\n${lines.join('')}`;
  });
  return `format-version: 1.2\n${stanzas.join('')}`;
}

function copyText(cell: Cell): string {
  if (typeof cell === 'boolean') return cell ? 't' : 'f';
  return cell === undefined ? '\\N' : String(cell);
}

class StudyWriter {
  private readonly lines = new Map(keysOf(STUDY_LAYOUTS).map((name): [StudyTableName, string[]] => [name, []]));
  private rows = 0;

  constructor(private readonly random: Random) {}

  /** Gives the new row's id. Ids are scattered, as real ones are. */
  add<Name extends StudyTableName>(table: Name, prefix: string, cells: Cells<Name>): string {
    const scattered = Math.imul(++this.rows, 0x9e3779b1) >>> 0;
    const kf_id = `${prefix}_${scattered.toString(36).toUpperCase().padStart(8, '0')}`;
    const row: Record<string, Cell> = {
      uuid: `${scattered.toString(16).padStart(8, '0')}-0000-4000-8000-${String(this.rows).padStart(12, '0')}`,
      created_at: `2018-03-${this.random.between(10, 28)} 09:30:00.${this.random.between(0, 99_999)}1`,
      modified_at: '2018-04-01 12:00:00',
      external_id: `${table}-${this.rows}`,
      ...cells,
      kf_id,
    };
    const line = Object.keys(STUDY_LAYOUTS[table].columns).map((column) => copyText(row[column]));
    this.lines.get(table)?.push(`${line.join('\t')}\n`);
    return kf_id;
  }

  flush(): Piece[] {
    return Array.from(this.lines, ([name, lines]) => [`${name}.tsv`, lines.splice(0).join('')]);
  }
}

const times = (count: number, action: () => void): void => Array.from({ length: count }).forEach(action);

function addSample(writer: StudyWriter, random: Random, participant_id: string): void {
  const sample_id = writer.add('sample', 'SA', {
    tissue_type: random.oneOf(['Normal', 'Tumor']),
    composition: random.oneOf(['Blood', 'Saliva', 'Solid tissue']),
    anatomical_site: random.oneOf(['Arm', 'Mouth', undefined]),
    age_at_event_days: random.between(0, 6500),
    participant_id,
  });
  times(random.between(1, 2), () => {
    const aliquot_id = writer.add('aliquot', 'AL', {
      shipment_origin: 'Example Clinic',
      shipment_destination: 'Example Sequencing Centre',
      analyte_type: random.oneOf(['DNA', 'RNA']),
      concentration: random.between(1, 999) / 10,
      volume: random.between(10, 200),
      shipment_date: `2017-11-${random.between(10, 30)} 00:00:00`,
      sample_id,
    });
    if (random.chance(0.3)) return;
    const sequencing_experiment_id = writer.add('sequencing_experiment', 'SE', {
      experiment_date: `2017-12-${random.between(10, 30)} 00:00:00`,
      experiment_strategy: random.oneOf(['WGS', 'WXS', 'RNA-Seq']),
      center: 'Example Sequencing Centre',
      is_paired_end: random.chance(0.9),
      platform: 'Example Sequencer',
      mean_insert_size: random.between(3000, 4000) / 10,
      mean_depth: random.between(200, 600) / 10,
      total_reads: random.between(1e8, 3e9),
      mean_read_length: 150,
      aliquot_id,
    });
    times(random.between(1, 3), () => {
      const [data_type, file_format] = random.oneOf([
        ['Aligned Reads', 'bam'],
        ['Variant Calls', 'vcf'],
        ['Unaligned Reads', 'fastq'],
      ] as const);
      const file_name = `${sequencing_experiment_id}-${random.between(1, 999)}.${file_format}`;
      const file = { file_name, data_type, file_format, file_url: `s3://example-study/${file_name}` };
      const details = { file_size: random.between(1e6, 9e10), controlled_access: random.chance(0.8) };
      writer.add('genomic_file', 'GF', { ...file, ...details, sequencing_experiment_id });
    });
  });
}

function addParticipant(writer: StudyWriter, random: Random, cells: Cells<'participant'>, familyTerm: number): string {
  const participant_id = writer.add('participant', 'PT', { ...cells, consent_type: 'GRU' });
  writer.add('demographic', 'DM', {
    race: random.oneOf(['Asian', 'Black or African American', 'White', undefined]),
    ethnicity: random.oneOf(['Hispanic or Latino', 'Not Hispanic or Latino']),
    gender: random.oneOf(['female', 'male']),
    participant_id,
  });
  times(random.between(0, 2), () =>
    writer.add('diagnosis', 'DG', {
      diagnosis: random.oneOf(['Cleft palate', 'Ewing sarcoma', 'Neuroblastoma', 'Tetralogy of Fallot']),
      diagnosis_category: random.oneOf(['Cancer', 'Structural Birth Defect']),
      age_at_event_days: random.between(0, 6500),
      participant_id,
    }),
  );
  times(random.between(0, 5), () => {
    const term = random.chance(0.4) ? familyTerm : random.between(1, TERMS - 1);
    writer.add('phenotype', 'PH', {
      phenotype: `Finding ${term}`,
      hpo_id: termId(term),
      observed: random.chance(0.8) ? 'positive' : 'negative',
      age_at_event_days: random.between(0, 6500),
      participant_id,
    });
  });
  times(random.oneOf([0, 1, 1, 2, 2]), () => addSample(writer, random, participant_id));
  return participant_id;
}

/** The pieces of a study's `TABLE.tsv` dumps and of `ontology.obo`. */
export function* generateStudy({ participants, seed }: StudyOptions): Generator<Piece> {
  yield ['ontology.obo', ontology()];
  const random = new Random(seed);
  const writer = new StudyWriter(random);
  const study_id = writer.add('study', 'SD', { name: 'Example Paediatric Study', version: 'v1' });
  let made = 0;
  for (let family = 1; made < participants; family++) {
    const relatives = random.oneOf(FAMILIES).slice(0, participants - made - 1);
    const term = random.between(1, TERMS - 1);
    const cells = { study_id, family_id: relatives.length > 0 || random.chance(0.5) ? `FM_${family}` : undefined };
    const participant_id = addParticipant(writer, random, { ...cells, is_proband: true }, term);
    for (const [relative_to_participant_relation, participant_to_relative_relation] of relatives) {
      const relative_id = addParticipant(writer, random, { ...cells, is_proband: false }, term);
      const relations = { relative_to_participant_relation, participant_to_relative_relation };
      writer.add('family_relationship', 'FR', { participant_id, relative_id, ...relations });
    }
    made += relatives.length + 1;
    if (family % FAMILIES_PER_PIECE === 0) yield* writer.flush();
  }
  yield* writer.flush();
}
