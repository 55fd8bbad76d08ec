// Removes what no kept release needs. A release may read another project's silver, so a partner is pruned as a whole.
import type { StoredFile } from '../../adapters/storage/store';
import type { Ledger } from '../../domain/claims/deliveries';
import { MEMBER_INDEX } from '../../domain/claims/member-index';
import type { Partner } from '../../domain/claims/partner';
import type { Release } from '../../domain/claims/release';
import { goldDataset, silverDataset } from '../../domain/claims/requests';
import { couldGoOn, isUnderWay, type Run } from '../../domain/claims/runs';
import { total } from '../../domain/objects';
import { type Part, partsNeeded, storedTableSchema, type TableRef } from '../../domain/pipeline/tables';
import type { WorkContext } from '../context';
import { allVersions } from './publish';
import { ledgerOf, releasesOf, stoppedReleasesOf } from './records';
import { RunLog } from './run-log';
import { showRelease, showSilver } from './show';

export interface PruneOptions {
  /** How many of each project's newest releases stay. */
  readonly keep: number;
  readonly dryRun?: boolean;
  /** Go ahead beside runs that have not ended. They fail at their next step. */
  readonly force?: boolean;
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

interface Garbage {
  readonly projects: string[];
  readonly releases: string[];
  readonly otherRecords: string[];
  readonly tables: string[];
  readonly parts: Part[];
  readonly bytes: number;
}

const RUNS_KEPT = 200;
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
): Promise<Pick<Garbage, 'releases' | 'otherRecords'> & { needed: TableRef[] }> {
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

async function findGarbage(partner: Partner, keep: number, context: WorkContext): Promise<Garbage> {
  const { home, warehouse } = context;
  const { projects, folders, files } = await filesOf(partner, context);
  const { needed, ...records } = await sortRecords(partner, projects, keep, context);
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
    ...records,
    projects,
    tables,
    parts: unneeded,
    bytes: total(unneeded.map(({ url }) => files.get(url)?.size ?? 0)),
  };
}

/** Whatever refers to a thing goes before it, so a prune that is cut short leaves no table without its parts. */
async function remove(garbage: Garbage, confirm: () => Promise<void>, { home, warehouse }: WorkContext): Promise<void> {
  for (const path of [...garbage.releases, ...garbage.otherRecords, ...garbage.tables]) {
    await confirm();
    await home.store.remove(home.urlOf(path));
  }
  for (let start = 0; start < garbage.parts.length; start += 50) {
    await confirm();
    await warehouse.engine.remove(garbage.parts.slice(start, start + 50), warehouse.attempt);
  }
}

export async function prunePartner(partner: Partner, options: PruneOptions, context: WorkContext): Promise<Pruned> {
  const log = new RunLog(partner, context);
  const nothing: Pruned = { partner: partner.name, busySince: null, releases: 0, tables: 0, parts: 0, bytes: 0 };
  const prune = async (confirm?: () => Promise<void>): Promise<Pruned> => {
    const runs: Run[] = [];
    for await (const run of log.newestFirst()) runs.push(run);
    // A run may be using any table that an earlier one left, however old, so age cannot tell what is safe to remove.
    const busy = options.force ? undefined : runs.find(isUnderWay);
    if (busy) return { ...nothing, busySince: busy.startedAt };
    if (confirm) for (const run of runs.filter(couldGoOn)) await log.change(run, { givenUp: true });
    const garbage = await findGarbage(partner, options.keep, context);
    if (confirm) {
      // After a crash, an engine's views may still show an older state, whose parts are about to go.
      for (const project of garbage.projects) {
        await showSilver(partner, project, context);
        await showRelease(partner, project, context);
      }
      await remove(garbage, confirm, context);
      for (const run of runs.slice(RUNS_KEPT)) await log.remove(run);
    }
    const { releases, tables, parts, bytes } = garbage;
    return { ...nothing, releases: releases.length, tables: tables.length, parts: parts.length, bytes };
  };
  if ((await log.newestFirst().next()).done && (await filesOf(partner, context)).files.size === 0) return nothing;
  return options.dryRun ? prune() : log.whilePruning(prune);
}
