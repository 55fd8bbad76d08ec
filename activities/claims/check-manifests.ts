// Holds a delivery to what its manifests say of it.
import type { Warehouse } from '../../adapters/warehouse/warehouse';
import { isSameFile, type Load } from '../../domain/claims/deliveries';
import { layoutOf, type Partner } from '../../domain/claims/partner';
import type { IsoDate } from '../../domain/dates';
import { layoutsOfFile, stemOf } from '../../domain/layout/file-pattern';
import { isExactNumber, loadedSchema, type Manifest } from '../../domain/layout/layout';
import { groupBy, ownValue, total } from '../../domain/objects';
import { sum } from '../../domain/sql/aggregates';
import { table } from '../../domain/sql/relation';
import { columnOf } from '../../domain/sql/row';

export interface Listing {
  /** A sentence for each listed file that has not come. */
  readonly missing: string[];
  readonly failures: Map<Load, string>;
  readonly warnings: string[];
}

/** Every file that is known, whichever delivery it is of. */
interface Everything {
  readonly loads: readonly Load[];
  readonly strangers: readonly string[];
}

interface Entry {
  readonly manifest: Load;
  readonly settings: Manifest;
  readonly row: Readonly<Record<string, unknown>>;
  /** A file's name without its folder, or a type. */
  readonly listed: string;
}

/** A name or a type that manifests list, and the files that came for it. */
interface Listed {
  readonly group: readonly Entry[];
  readonly last: Entry;
  readonly isType: boolean;
  readonly sent: readonly Load[];
}

const keyOf = (name: string): string => stemOf(name).toLowerCase();

const withoutCopies = (loads: readonly Load[]): Load[] =>
  [
    ...groupBy(
      loads.filter(({ copyOf }) => !copyOf),
      ({ sha256 }) => sha256,
    ).values(),
  ].flatMap((same) => same.slice(0, 1));

/** Any exact number, in millionths. */
function exactly(value: unknown): bigint {
  const [whole = '0', fraction = ''] = (
    typeof value === 'string' || typeof value === 'number' ? `${value}` : '0'
  ).split('.');
  return BigInt(whole + fraction.padEnd(6, '0').slice(0, 6));
}

async function entriesOf(partner: Partner, manifest: Load, warehouse: Warehouse): Promise<Entry[]> {
  const layout = layoutOf(partner, manifest.layout);
  const settings = layout.manifest;
  if (!settings || !manifest.rows || manifest.failure) return [];
  const stored = await warehouse.union(manifest.layout, [manifest.rows], loadedSchema(layout));
  const query = table('manifest', loadedSchema(layout)).orderBy((row) => [row._record]);
  const rows: Entry['row'][] = await warehouse.rows(query, { manifest: stored });
  return rows.flatMap((row) => {
    const listed = row[settings.file];
    return typeof listed === 'string' ? [{ manifest, settings, row, listed: listed.replace(/^.*[/\\]/, '') }] : [];
  });
}

/** Rejected records count too, since the sender added up what it sent. Nothing if the file has no such column. */
async function totalOf(
  partner: Partner,
  load: Load,
  column: string,
  warehouse: Warehouse,
): Promise<bigint | undefined> {
  const kind = ownValue(layoutOf(partner, load.layout).columns, column)?.kind;
  if (!isExactNumber(kind)) return undefined;
  const parts = [load.rows, load.rejects].filter((part) => part !== undefined);
  const query = table('file', { [column]: kind }).groupBy(
    () => ({}),
    (row) => ({ found: sum(columnOf(row, column, kind)) }),
  );
  const file = await warehouse.union(load.layout, parts, { [column]: kind });
  return exactly((await warehouse.row(query, { file })).found);
}

/** The figures that the entries give in one of the manifest's columns. */
function stated(entries: readonly Entry[], columnOfEntry: (settings: Manifest) => string | undefined): unknown[] {
  return entries.map(({ row, settings }) => row[columnOfEntry(settings) ?? '']).filter((value) => value != null);
}

async function disagreement(
  partner: Partner,
  entries: readonly Entry[],
  files: readonly Load[],
  warehouse: Warehouse,
): Promise<string | undefined> {
  const counts = stated(entries, ({ records }) => records).map(Number);
  const found = total(files.map(({ account }) => account.loaded + account.rejected));
  if (counts.length > 0 && total(counts) !== found) return `says ${total(counts)} records, and there are ${found}`;
  for (const [own, column] of Object.entries(entries[0]?.settings.totals ?? {})) {
    const amounts = stated(entries, () => own).map(exactly);
    const sums =
      amounts.length > 0 ? await Promise.all(files.map((load) => totalOf(partner, load, column, warehouse))) : [];
    if (sums.includes(undefined)) continue;
    const difference = sums.reduce<bigint>(
      (rest, part) => rest - (part ?? 0n),
      amounts.reduce((all, part) => all + part, 0n),
    );
    if (difference !== 0n) return `gives a total of ${column} that is not the sum of the records`;
  }
  return undefined;
}

async function listedFor(
  partner: Partner,
  shard: IsoDate | undefined,
  loads: readonly Load[],
  warehouse: Warehouse,
): Promise<{ manifests: Load[]; listed: Listed[] }> {
  const ofShard = loads
    .filter((load) => load.shard === shard)
    .filter((load, index, all) => all.findIndex((other) => isSameFile(load, other)) === index);
  const manifests = ofShard.filter(({ layout }) => ownValue(partner.layouts, layout)?.manifest);
  const entries: Entry[] = [];
  for (const manifest of manifests) entries.push(...(await entriesOf(partner, manifest, warehouse)));

  const typeOf = (layout: string): string | undefined => ownValue(partner.layouts, layout)?.listedAs?.toLowerCase();
  const listed = [...groupBy(entries, (entry) => keyOf(entry.listed))].flatMap(([key, group]): Listed[] => {
    const last = group.at(-1);
    if (!last) return [];
    const isType = Object.keys(partner.layouts).some((layout) => typeOf(layout) === key);
    const named = [...ofShard, ...(layoutsOfFile(partner.layouts, last.listed)[0]?.shard ? loads : [])].filter(
      ({ file }) => keyOf(file) === key,
    );
    // The files of a type are added up, and so are their entries. A name stands for one file.
    const sent = isType ? ofShard.filter(({ layout }) => typeOf(layout) === key) : named.slice(0, 1);
    return [{ group, last, isType, sent }];
  });
  return { manifests, listed };
}

/** Whether a loaded delivery lacks a listed file. One that no layout takes is never loaded, so it does not count. */
export async function lacksListedFile(
  partner: Partner,
  shard: IsoDate,
  loads: readonly Load[],
  warehouse: Warehouse,
): Promise<boolean> {
  const { listed } = await listedFor(partner, shard, loads, warehouse);
  return listed.some(
    ({ last, isType, sent }) => sent.length === 0 && (isType || layoutsOfFile(partner.layouts, last.listed).length > 0),
  );
}

/** `delivery` is the files of one shard that were just read. */
export async function checkManifests(
  partner: Partner,
  delivery: readonly Load[],
  { loads, strangers }: Everything,
  warehouse: Warehouse,
): Promise<Listing> {
  const listing: Listing = { missing: [], failures: new Map(), warnings: [] };
  const { manifests, listed: all } = await listedFor(partner, delivery[0]?.shard, loads, warehouse);
  const distinctManifests = withoutCopies(manifests);
  for (const manifest of manifests.filter(({ account }) => account.rejected > 0))
    listing.failures.set(manifest, `${manifest.file}: the manifest has rejected records.`);

  for (const { group, last, isType, sent } of all) {
    const { manifest, listed, row } = last;
    const files = isType ? withoutCopies(sent) : sent;
    if (files.length === 0 && !strangers.some((name) => keyOf(name) === keyOf(listed))) {
      listing.missing.push(
        `${manifest.file} lists ${listed} in record ${String(row._record)}, and that file is missing.`,
      );
    }
    if (files.length === 0 || files.some(({ failure }) => failure)) continue;

    const names = files.map(({ file }) => file).join(' and ');
    const distinct = isType ? group.filter((entry) => distinctManifests.includes(entry.manifest)) : [last];
    let problem = await disagreement(partner, distinct, files, warehouse);
    // Two parts of a delivery may each list a file that has the same bytes in both, and then the copies count.
    if (problem && isType && !(await disagreement(partner, group, sent, warehouse))) problem = undefined;
    // Files that were accepted earlier stay, and then it is what came now that is refused.
    const blamed = [files, [manifest], delivery].map((some) => some.filter((load) => delivery.includes(load)));
    for (const load of problem ? (blamed.find((some) => some.length > 0) ?? []) : []) {
      listing.failures.set(load, `${names}: the manifest ${manifest.file} ${problem}.`);
    }
    const [length] = stated([last], ({ recordLength }) => recordLength).map(Number);
    const longest = Math.max(...files.map(({ longestRecord }) => longestRecord ?? 0));
    if (length !== undefined && longest > 0 && length !== longest) {
      listing.warnings.push(
        `${names}: the manifest gives a record length of ${length}, and the longest record has ${longest}.`,
      );
    }
  }
  return listing;
}
