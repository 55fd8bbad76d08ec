// Says which layout and which delivery each file of a drop belongs to.
import { z } from 'zod';
import { type DropFile, listDrop } from '../../adapters/files/drop';
import { parquetScan } from '../../adapters/warehouse/duckdb/database';
import { buildId } from '../../adapters/build-info';
import { layoutOf, type Partner } from '../../domain/claims/partner';
import { type IsoDate, isIsoDate } from '../../domain/dates';
import { InputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import { matchFileName } from '../../domain/layout/file-pattern';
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
}

export function seenAs(partner: Partner, { file, layout }: Matched): string {
  return fingerprint(
    buildId(),
    layoutFingerprint(layoutOf(partner, layout)),
    partner.maxRejectShare,
    file.url,
    file.name,
    file.stamp,
  );
}

function match(partner: Partner, file: DropFile): Matched | undefined {
  const matches = Object.entries(partner.layouts).flatMap(([layout, { pattern }]) => {
    const found = matchFileName(pattern, file.name);
    return found ? [{ file, layout, shard: found.shard }] : [];
  });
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

export async function sortDrop(
  partner: Partner,
  from: string,
  shard: IsoDate | undefined,
  context: WorkContext,
): Promise<SortedDrop> {
  const files = await listDrop(from);
  if (files.length === 0) throw new InputError(`There are no files in ${from}.`);
  const matches = files.map((file) => match(partner, file));
  const matched = matches.filter((found) => found !== undefined);
  if (matched.length === 0) {
    const patterns = Object.values(partner.layouts).flatMap(({ pattern }) => pattern);
    throw new InputError(`No file in ${from} is one of ${partner.name}'s. Their names are ${patterns.join(', ')}.`);
  }
  const arrivals: Arrival[] = [];
  let fallback = shard;
  for (const found of matched) {
    arrivals.push({
      ...found,
      shard:
        found.shard ??
        (fallback ??= await undatedShard(
          partner,
          matched.filter((other) => !other.shard),
          context,
        )),
    });
  }
  const strangers = files.filter((_, index) => !matches[index]);
  return { arrivals, warnings: strangers.map(({ name }) => `${name} matches no layout, and was not loaded.`) };
}
