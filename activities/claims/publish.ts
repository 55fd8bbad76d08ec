import type { Versioned, VersionedRecord } from '../../adapters/storage/versioned-record';
import type { Partner } from '../../domain/claims/partner';
import type { PolishInputs, Release } from '../../domain/claims/release';
import { rolledBack, standsAgainst } from '../../domain/claims/rollback';
import { InputError } from '../../domain/errors';
import type { WorkContext } from '../context';
import { releasesOf } from './records';
import { RunLog } from '../run-log';
import { showRelease } from './show';

function isNewer(current: PolishInputs, candidate: PolishInputs): boolean {
  const ledgerLead = current.ledgerVersion - candidate.ledgerVersion;
  const indexLead = current.memberIndexVersion - candidate.memberIndexVersion;
  return current.silverProject === candidate.silverProject && (ledgerLead > 0 || indexLead > 0);
}

/**
 * Makes a release the current one, in one step. A retry finds its own release there and writes nothing, and a slow run
 * gives way to one that has already published from newer deliveries, and to a rollback of the same gold.
 */
export async function publish(
  partner: Partner,
  project: string,
  release: Release,
  context: WorkContext,
): Promise<Versioned<Release>> {
  context.signal.throwIfAborted();
  const published = await releasesOf(context.warehouse, partner, project).update((current) => {
    if (!current) return release;
    return standsAgainst(current, release.inputs.key) || isNewer(current.inputs, release.inputs) ? current : release;
  });
  await showRelease(partner, project, context);
  return published;
}

/** Oldest first. */
export async function allVersions<T extends { format: number }>(record: VersionedRecord<T>): Promise<Versioned<T>[]> {
  const found: Versioned<T>[] = [];
  for (const version of await record.versions()) {
    const value = await record.at(version);
    if (value) found.push({ version, value });
  }
  return found;
}

/** Publishes an earlier release again, by default the one before. No row moves, and silver stays as it is. */
export async function rollBack(
  partner: Partner,
  project: string,
  to: number | undefined,
  context: WorkContext,
): Promise<Versioned<Release> & { changed: boolean }> {
  const releases = releasesOf(context.warehouse, partner, project);
  const seen = await releases.latest();
  if (!seen) throw new InputError(`${partner.name} has no release in the project ${project}.`);
  const log = new RunLog(partner, context);
  const run = await log.begin('rollback', project);
  return log.recordingFailure(run, undefined, async () => {
    const restored = rolledBack(await allVersions(releases), seen, new Date().toISOString(), to);
    const changed = restored !== seen.value;
    const outcome = await releases.update((current) => {
      // What was to be taken back is no longer what readers see, so the caller has to look again.
      if (current?.createdAt !== seen.value.createdAt)
        throw new InputError('Another release was published meanwhile, so nothing was rolled back.');
      return changed ? restored : current;
    });
    await showRelease(partner, project, context);
    const note = `Release ${outcome.version} ${changed ? `restores release ${restored.restores}` : 'stands'}.`;
    await log.change(run, { state: 'done', note });
    return { ...outcome, changed };
  });
}
