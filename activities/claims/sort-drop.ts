// Says which layout and which delivery each file of a drop belongs to.
import { z } from 'zod';
import { type DropFile, listDrop } from '../../adapters/files/drop';
import { fileNameOf } from '../../adapters/storage/urls';
import { parquetScan } from '../../adapters/warehouse/duckdb/database';
import { buildId } from '../../adapters/build-info';
import { layoutOf, type Partner } from '../../domain/claims/partner';
import { type IsoDate, isIsoDate } from '../../domain/dates';
import { InputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import { finishedName, layoutsOfFile } from '../../domain/layout/file-pattern';
import { layoutFingerprint } from '../../domain/layout/layout-fingerprint';
import { compareText } from '../../domain/objects';
import { max } from '../../domain/sql/aggregates';
import { compile } from '../../domain/sql/compile';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import { table } from '../../domain/sql/relation';
import { columnOf } from '../../domain/sql/row';
import type { WorkContext } from '../context';
import { readDropFile } from '../load-file';

export type Arrival = { readonly file: DropFile; readonly layout: string; readonly shard: IsoDate };
type Matched = Omit<Arrival, 'shard'> & { readonly shard?: IsoDate };

export interface SortedDrop {
  readonly arrivals: readonly Arrival[];
  readonly warnings: readonly string[];
  /** The names of the files that match no layout. */
  readonly strangers: readonly string[];
  /** Why each delivery that is left for the next run is left. */
  readonly waiting: readonly string[];
}

export interface DropOptions {
  readonly allowPartial?: boolean;
  readonly settleSeconds?: number;
}

export function seenAs(partner: Partner, { file, layout }: Matched): string {
  return fingerprint(
    buildId(),
    layoutFingerprint(layoutOf(partner, layout)),
    partner.maxRejectShare,
    file.url,
    file.entry ?? file.name,
    file.stamp,
  );
}

/** Changes when any of a delivery's files does, and when one comes or goes. */
export const seenTogether = (each: readonly string[]): string => fingerprint(each.toSorted(compareText));

function match(partner: Partner, file: DropFile, name = file.name): Matched | undefined {
  const matches = layoutsOfFile(partner.layouts, name).map((found) => ({ file, ...found }));
  if (matches.length > 1) {
    throw new InputError(
      `${file.name} matches the patterns of ${matches.map(({ layout }) => layout).join(' and ')}. Narrow one of them.`,
    );
  }
  return matches[0];
}

const latestDateSchema = z.object({ format: z.literal(1), date: z.string().nullable() });

async function latestDateIn(
  partner: Partner,
  matched: Matched,
  column: string,
  context: WorkContext,
): Promise<string | null> {
  const path = `file-dates/${fingerprint(seenAs(partner, matched), column)}.json`;
  const remembered = await context.home.read(path, latestDateSchema);
  if (remembered) return remembered.date;
  const reading = { layout: layoutOf(partner, matched.layout), shard: '1970-01-01', scope: partner.name } as const;
  const { rowsPath } = await readDropFile(matched.file, reading, context);
  const latest = table('rows', { [column]: 'date' }).groupBy(
    () => ({}),
    (row) => ({ date: max(columnOf(row, column, 'date')) }),
  );
  const [row] = await context.database.read(
    compile(latest, duckdbDialect, () => parquetScan([rowsPath])),
    context.signal,
  );
  const record = latestDateSchema.parse({ format: 1, ...row });
  await context.home.create(path, record);
  return record.date;
}

/** Never the clock: the same files must give the same gold on any day. */
async function undatedShard(partner: Partner, undated: readonly Matched[], context: WorkContext): Promise<IsoDate> {
  const rule = partner.undatedShard;
  if (typeof rule === 'string') return rule;
  const dates: string[] = [];
  for (const matched of undated) {
    if (matched.layout === rule?.latestIn[0])
      dates.push((await latestDateIn(partner, matched, rule.latestIn[1], context)) ?? '');
  }
  const latest = dates.sort(compareText).at(-1);
  if (isIsoDate(latest)) return latest;
  const lacking = rule ? `, and the drop has no date in ${rule.latestIn.join('.')}` : '';
  throw new InputError(`${undated[0]?.file.name} has no delivery date in its name${lacking}. Give one with --shard.`);
}

/** A zip's only entry may have any name, and is then known by the zip's. */
function matchInDrop(partner: Partner, file: DropFile, drop: readonly DropFile[]): Matched | undefined {
  const found = match(partner, file);
  if (found || file.entry === undefined || drop.some((other) => other !== file && other.url === file.url)) return found;
  return match(partner, { ...file, name: fileNameOf(file.url) });
}

/** What a file will be once it has lost the name that an upload gave it, or nothing if it has no such name. */
function uploadOf(partner: Partner, file: DropFile): Partial<Matched> | undefined {
  const name = finishedName(file.name);
  if (name === undefined) return undefined;
  return match(partner, file, name) ?? (match(partner, file) ? undefined : {});
}

export async function sortDrop(
  partner: Partner,
  from: string,
  shard: IsoDate | undefined,
  context: WorkContext,
  { allowPartial, settleSeconds }: DropOptions = {},
): Promise<SortedDrop> {
  const isPatient = settleSeconds !== undefined;
  const listed = await listDrop(from, { withUploads: isPatient });
  if (listed.length === 0 && !isPatient) throw new InputError(`There are no files in ${from}.`);
  const uploads = listed.filter((file) => uploadOf(partner, file));
  const files = listed.filter((file) => !uploads.includes(file));
  const matches = files.map((file) => matchInDrop(partner, file, files));
  const strangers = files.filter((_, index) => !matches[index]);

  const isRecent = ({ modifiedAt }: DropFile): boolean =>
    !!settleSeconds && Date.now() - modifiedAt < settleSeconds * 1000;
  const damages = strangers.flatMap((file) => (isRecent(file) ? [] : (file.damage ?? [])));
  if (damages.length > 0 && !allowPartial) {
    throw new InputError(
      [...damages, 'Nothing was loaded. --allow-partial loads the files that are whole.'].join('\n'),
    );
  }
  const known = matches.filter((found) => found !== undefined);
  if (known.length === 0 && !isPatient) {
    const patterns = Object.values(partner.layouts).flatMap(({ pattern }) => pattern);
    throw new InputError(`No file in ${from} is one of ${partner.name}'s. Their names are ${patterns.join(', ')}.`);
  }

  // Undated files are one delivery, whose date may be in a file that cannot be read yet.
  const unsettled = [
    ...known.filter(({ file }) => isRecent(file)),
    ...(isPatient ? uploads.map((file) => ({ ...uploadOf(partner, file), file })).filter(({ layout }) => layout) : []),
  ];
  const matched = known.filter(
    (found) => !unsettled.some((other) => (other.shard ?? shard) === (found.shard ?? shard)),
  );
  const undated = matched.filter((found) => !found.shard);
  let fallback = shard;
  const arrivals: Arrival[] = [];
  for (const found of matched) {
    arrivals.push({ ...found, shard: found.shard ?? (fallback ??= await undatedShard(partner, undated, context)) });
  }
  const arriving = [...unsettled.map(({ file }) => file), ...strangers.filter((file) => file.damage && isRecent(file))];
  return {
    arrivals,
    strangers: strangers.map(({ name }) => name),
    waiting: arriving.map(({ name }) => `${name} may still be uploading, so its delivery waits.`),
    warnings: [
      ...damages,
      ...strangers.filter(({ damage }) => !damage).map(({ name }) => `${name} matches no layout, and was not loaded.`),
      ...uploads.map(({ name }) => `${name} is an upload that has not finished, and was not loaded.`),
    ],
  };
}
