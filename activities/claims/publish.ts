import type { Versioned } from '../../adapters/storage/versioned-record';
import type { Partner } from '../../domain/claims/partner';
import type { PolishInputs, Release } from '../../domain/claims/release';
import type { WorkContext } from '../context';
import { releasesOf } from './records';

function isNewer(current: PolishInputs, candidate: PolishInputs): boolean {
  const ledgerLead = current.ledgerVersion - candidate.ledgerVersion;
  const indexLead = current.memberIndexVersion - candidate.memberIndexVersion;
  return current.silverProject === candidate.silverProject && (ledgerLead > 0 || indexLead > 0);
}

/**
 * Makes a release the current one, in one step. A retry finds its own release there and writes nothing, and a slow run
 * gives way to one that has already published from newer deliveries. A rollback always goes through.
 */
export async function publish(
  partner: Partner,
  project: string,
  release: Release,
  { warehouse, signal }: WorkContext,
): Promise<Versioned<Release>> {
  signal.throwIfAborted();
  return releasesOf(warehouse, partner, project).update((current) => {
    if (!current || release.restores !== undefined) return release;
    return current.inputs.key === release.inputs.key || isNewer(current.inputs, release.inputs) ? current : release;
  });
}
