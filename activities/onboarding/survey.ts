// Profiles sample files for `init`. Names and counts come out of it, and no cell's value.
import { type DropFile, listDrop } from '../../adapters/files/drop';
import { parquetScan } from '../../adapters/warehouse/duckdb/database';
import type { ResultRow } from '../../adapters/warehouse/engine';
import { InputError, isInputError } from '../../domain/errors';
import { compareText, total } from '../../domain/objects';
import { soundsLikeAmount } from '../../domain/onboarding/column-types';
import type { ClaimRows, Survey, SurveyedColumn } from '../../domain/onboarding/draft';
import { versionKeyOf } from '../../domain/onboarding/keys';
import { type FileGroup, groupFiles, headerKey } from '../../domain/onboarding/patterns';
import {
  addProfiles,
  fieldName,
  type Profile,
  profileOf,
  profileQuery,
  repeatsQuery,
  shareOf,
} from '../../domain/onboarding/profile';
import { identifierFor, isSurelyHeader, wordsOf } from '../../domain/onboarding/words';
import { max } from '../../domain/sql/aggregates';
import { compile } from '../../domain/sql/compile';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import { type AnyRelation, table } from '../../domain/sql/relation';
import type { WorkContext } from '../context';
import { profileDropFile } from '../load-file';

interface Sample extends Pick<Survey, 'dialect' | 'width' | 'rows'> {
  readonly name: string;
  readonly headers: readonly string[];
  readonly profiles: readonly Profile[];
  readonly source: string;
}

/** What lies beside samples and is not data. */
const PAPERWORK = /^(readme|licen[cs]e|thumbs\.db$|desktop\.ini$|~\$)|\.(md|pdf|docx?|html?|png|jpe?g|md5|sha\d+)$/i;

const read = (query: AnyRelation, source: string, { database, signal }: WorkContext): Promise<ResultRow[]> =>
  database.read(
    compile(query, duckdbDialect, () => source),
    signal,
  );

async function sampleOf(file: DropFile, context: WorkContext): Promise<Sample> {
  const { format, delimiter, sheet, header, layout, rowsPath, account } = await profileDropFile(file, context);
  const source = parquetScan([rowsPath]);
  const fields = Object.keys(layout.columns);
  const cells = `(SELECT unnest(range(${fields.length})) AS position, unnest([${fields.join(', ')}]) AS text FROM ${source})`;
  const found: Profile[] = account.loaded > 0 ? (await read(profileQuery(), cells, context)).map(profileOf) : [];
  const profiles = fields.map((_, index) => found.find(({ position }) => position === index) ?? {});

  const carriesNames = format === 'parquet' || format === 'jsonl';
  const names =
    header && (carriesNames || isSurelyHeader(header, (at) => shareOf(profiles[at] ?? {}, 'digit') === 1))
      ? header
      : undefined;
  // A first record that is no header after all was not profiled, so it counts as a value that fits no type.
  const unseen = header && !names ? 1 : 0;
  const longest = table('rows', { c1: 'text' }).groupBy(
    () => ({}),
    (row) => ({ width: max(row.c1.length()) }),
  );
  return {
    name: file.name,
    headers: names ?? fields.map((_, index) => `column_${index + 1}`),
    dialect: { format, delimiter, sheet, header: names !== undefined },
    width: format === 'fixed-width' ? Number((await read(longest, source, context))[0]?.width ?? 1) : undefined,
    rows: account.loaded + unseen,
    profiles: profiles.map((profile) => addProfiles([profile, { values: unseen }])),
    source,
  };
}

const positionIn = ({ headers }: Sample, header: string): number =>
  headers.findIndex((other) => headerKey(other) === headerKey(header));

function columnsOf(samples: readonly Sample[]): SurveyedColumn[] {
  const headers = samples.flatMap((sample) => sample.headers).filter((header) => headerKey(header) !== '');
  const distinct = new Map(headers.toReversed().map((header) => [headerKey(header), header]));
  const taken = new Set(['identifier', 'patient', 'constructor']);
  return [...new Set(headers.map(headerKey))].map((key) => {
    const header = (distinct.get(key) ?? '').trim();
    const profiles = samples
      .map((sample) => sample.profiles[positionIn(sample, header)])
      .filter((profile) => profile !== undefined);
    // Silver has a column of its own called patient.
    const name = identifierFor(key === 'patient' ? `${header}_ID` : header, 'column', taken);
    return {
      name,
      header,
      words: wordsOf(header),
      profile: addProfiles(profiles),
      optional: profiles.length < samples.length,
    };
  });
}

async function claimRowsOf(
  name: string,
  columns: readonly SurveyedColumn[],
  samples: readonly Sample[],
  context: WorkContext,
): Promise<ClaimRows | undefined> {
  const { key, line } = versionKeyOf(columns, wordsOf(name)) ?? {};
  if (!key) return undefined;
  const found = { areSeveral: false, repeatLineNumbers: false, varying: new Set<string>() };
  for (const sample of samples.filter(({ rows }) => rows > 0)) {
    const positions = (wanted: readonly SurveyedColumn[]): number[] =>
      wanted.map(({ header }) => positionIn(sample, header)).filter((position) => position >= 0);
    const amounts = columns.filter((column) => soundsLikeAmount(column.words) && !key.includes(column));
    const [claims = {}] = await read(repeatsQuery(positions(key), positions(amounts)), sample.source, context);
    const [lines = {}] = line ? await read(repeatsQuery(positions([...key, line]), []), sample.source, context) : [];
    found.areSeveral ||= Number(claims._rows) > 1;
    found.repeatLineNumbers ||= Number(lines._rows) > 1;
    for (const column of amounts)
      if (claims[fieldName(positionIn(sample, column.header))]) found.varying.add(column.name);
  }
  return found;
}

async function surveyOf(
  { files, patterns, dateFormat }: FileGroup<Sample>,
  name: string,
  context: WorkContext,
): Promise<Survey> {
  const columns = columnsOf(files);
  const { dialect = {}, width } = files[0] ?? {};
  return {
    name,
    patterns,
    nameDateFormat: dateFormat,
    dialect,
    width,
    rows: total(files.map(({ rows }) => rows)),
    columns,
    claimRows: await claimRowsOf(name, columns, files, context),
  };
}

/** Without what every stem starts or ends with, such as the payer's name. */
function distinguishing(stems: readonly string[]): string[] {
  const words = stems.map((stem) => stem.split('_').filter(Boolean));
  const everywhere = (word: string): boolean => words.length > 1 && words.every((others) => others.includes(word));
  return words.map((own) =>
    (own.every(everywhere) ? own : own.filter((word) => !everywhere(word))).join('_').slice(0, 40),
  );
}

export async function surveyDrop(
  from: string,
  context: WorkContext,
): Promise<{ surveys: Survey[]; warnings: string[] }> {
  const files = (await listDrop(from)).sort((left, right) => compareText(left.name, right.name));
  const samples: Sample[] = [];
  const warnings: string[] = [];
  for (const file of files) {
    try {
      if (PAPERWORK.test(file.name)) throw new InputError(`${file.name}: it does not look like data.`);
      samples.push(await sampleOf(file, context));
    } catch (error) {
      if (!isInputError(error)) throw error;
      warnings.push(`${error.message} It got no layout.`);
    }
  }
  if (samples.length === 0)
    throw new InputError([`There are no sample files to read in ${from}.`, ...warnings].join('\n'));

  const groups = groupFiles(
    samples,
    (left, right) =>
      left.width === right.width &&
      left.dialect.header === right.dialect.header &&
      (left.dialect.header === true || left.headers.length === right.headers.length),
  );
  const taken = new Set(['constructor']);
  const names = distinguishing(groups.map(({ stem }) => stem)).map((stem) => identifierFor(stem, 'file', taken));
  const surveys: Survey[] = [];
  for (const [index, group] of groups.entries()) surveys.push(await surveyOf(group, names[index] ?? 'file', context));
  return { surveys, warnings };
}
