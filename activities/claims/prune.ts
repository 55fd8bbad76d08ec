// Removes what no kept release needs. A release may read another project's silver, so a partner is pruned as a whole.
import type { StoredFile } from '../../adapters/storage/store';
import type { Ledger } from '../../domain/claims/deliveries';
import { MEMBER_INDEX } from '../../domain/claims/member-index';
import type { Partner } from '../../domain/claims/partner';
import type { Release } from '../../domain/claims/release';
import { goldDataset, silverDataset } from '../../domain/claims/requests';
import { total } from '../../domain/objects';
import { type Part, partsNeeded, storedTableSchema, type TableRef } from '../../domain/pipeline/tables';
import type { WorkContext } from '../context';
import { type Garbage, pruneBetweenRuns, type PruneMode } from '../pruning';
import { RunLog } from '../run-log';
import { allVersions } from './publish';
import { ledgerOf, releasesOf, stoppedReleasesOf } from './records';
import { showRelease, showSilver } from './show';

export interface PruneOptions extends PruneMode {
  /** How many of each project's newest releases stay. */
  readonly keep: number;
}

export interface Pruned {
  readonly partner: string;
  /** When the run started for whose sake nothing was removed. */
  readonly busySince: string | null;
  readonly releases: number;
  readonly tables: number;
  readonly parts: number;
  /** Of the parts that are files in the home. */
  readonly bytes: number;
}

interface Found extends Garbage, Pick<Pruned, 'releases' | 'tables' | 'bytes'> {
  readonly projects: readonly string[];
}

/** A part that no table lists may be one whose table is about to be written, by the last step of a failed run. */
const STRAY_PART_AGE_MS = 3_600_000;

/** The files of a partner's silver and gold, by their paths in the home, and the projects that they are in. */
async function filesOf(
  partner: Partner,
  { home, warehouse }: WorkContext,
): Promise<{ projects: string[]; folders: string[]; files: Map<string, StoredFile> }> {
  const foldersIn = (project: string): string[] =>
    [silverDataset, goldDataset].map((dataset) => warehouse.folderOf(dataset(partner, project)));
  const [root = ''] = warehouse.folderOf(goldDataset(partner, '*')).split('/*/');
  const projects = new Set<string>();
  const files = new Map<string, StoredFile>();
  for (const file of await home.store.list(home.urlOf(root))) {
    const path = file.url.slice(home.urlOf(root).length - root.length).replaceAll('\\', '/');
    const [project = ''] = path.slice(root.length + 1).split('/');
    if (!foldersIn(project).some((folder) => path.startsWith(`${folder}/`))) continue;
    projects.add(project);
    files.set(path, file);
  }
  return { projects: [...projects], folders: [...projects].flatMap(foldersIn), files };
}

const tablesOfLedger = ({ loads, refused }: Ledger): TableRef[] =>
  [...loads, ...refused].flatMap(({ rows, rejects }) => [rows ?? [], rejects ?? []].flat());

/** Sorts the records into those that go and the tables that the others name. */
async function sortRecords(
  partner: Partner,
  projects: readonly string[],
  keep: number,
  { warehouse }: WorkContext,
): Promise<{ releases: string[]; otherRecords: string[]; needed: TableRef[] }> {
  const kept: Release[] = [];
  const releases: string[] = [];
  const otherRecords: string[] = [];
  for (const project of projects) {
    const published = releasesOf(warehouse, partner, project);
    const all = await allVersions(published);
    kept.push(...all.slice(-keep).map(({ value }) => value));
    releases.push(...all.slice(0, -keep).map(({ version }) => published.pathOf(version)));
    // The report explains the last stopped release, until a later one is published.
    const stopped = stoppedReleasesOf(warehouse, partner, project);
    const versions = await stopped.versions();
    const last = await stopped.latest();
    const matters = last && last.value.createdAt > (all.at(-1)?.value.createdAt ?? '');
    if (matters) kept.push(last.value);
    otherRecords.push(...(matters ? versions.slice(0, -1) : versions).map((version) => stopped.pathOf(version)));
  }

  const needed = kept.flatMap(({ tables, inputs, base }) =>
    [tables, inputs.tables, base?.tables ?? {}].flatMap((refs) => Object.values(refs)),
  );
  for (const project of projects) {
    const ledger = ledgerOf(warehouse, partner, project);
    const versions = await ledger.versions();
    for (const version of versions) {
      const isRead = kept.some(({ inputs }) => inputs.silverProject === project && inputs.ledgerVersion === version);
      const value = isRead || version === versions.at(-1) ? await ledger.at(version) : undefined;
      if (value) needed.push(...tablesOfLedger(value));
      else otherRecords.push(ledger.pathOf(version));
    }
  }
  return { releases, otherRecords, needed };
}

async function findGarbage(partner: Partner, keep: number, context: WorkContext): Promise<Found> {
  const { home, warehouse } = context;
  const { projects, folders, files } = await filesOf(partner, context);
  const { needed, releases, otherRecords } = await sortRecords(partner, projects, keep, context);
  const neededTables = new Map(needed.map((ref) => [ref.url, ref]));
  const spared = new Set<string>();
  for (const ref of neededTables.values())
    for (const { url } of partsNeeded(await warehouse.open(ref))) spared.add(url);

  const pathsIn = (kind: string): string[] =>
    [...files.keys()].filter((path) => folders.some((folder) => path.startsWith(`${folder}/${kind}/`)));
  const tables = pathsIn('tables').filter((path) => path.endsWith('.json') && !neededTables.has(path));
  const parts = new Map<string, Part>();
  for (const path of tables) {
    const stored = await home.read(path, storedTableSchema);
    // The member index is shared by all partners. A polish only lists its parts, in a table of its own.
    if (path.includes(`/tables/${MEMBER_INDEX}-`)) continue;
    for (const part of stored?.parts ?? []) parts.set(part.url, part);
  }
  for (const url of pathsIn('parts')) {
    if (Date.now() - (files.get(url)?.modifiedAt ?? Date.now()) > STRAY_PART_AGE_MS) parts.set(url, { url, rows: 0 });
  }
  const unneeded = [...parts.values()].filter(({ url }) => !spared.has(url));
  return {
    records: [...releases, ...otherRecords, ...tables],
    projects,
    releases: releases.length,
    tables: tables.length,
    parts: unneeded,
    bytes: total(unneeded.map(({ url }) => files.get(url)?.size ?? 0)),
  };
}

export async function prunePartner(partner: Partner, options: PruneOptions, context: WorkContext): Promise<Pruned> {
  const log = new RunLog(partner, context);
  const nothing: Pruned = { partner: partner.name, busySince: null, releases: 0, tables: 0, parts: 0, bytes: 0 };
  if ((await log.newestFirst().next()).done && (await filesOf(partner, context)).files.size === 0) return nothing;
  const find = async (): Promise<Found> => {
    const found = await findGarbage(partner, options.keep, context);
    // After a crash, an engine's views may still show an older state, whose parts are about to go.
    for (const project of options.dryRun ? [] : found.projects) {
      await showSilver(partner, project, context);
      await showRelease(partner, project, context);
    }
    return found;
  };
  const found = await pruneBetweenRuns(log, options, find, context);
  if ('busySince' in found) return { ...nothing, ...found };
  const { releases, tables, parts, bytes } = found;
  return { ...nothing, releases, tables, parts: parts.length, bytes };
}
