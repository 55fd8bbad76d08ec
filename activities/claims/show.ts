// Brings what analysts see in BigQuery up to date with the home. On DuckDB they use `burnish query`, and this does nothing.
import { GOLD } from '../../domain/claims/gold';
import type { Partner } from '../../domain/claims/partner';
import { goldDataset, silverDataset } from '../../domain/claims/requests';
import { goldViews, silverViews } from '../../domain/claims/views';
import { keysOf, pick } from '../../domain/objects';
import type { WorkContext } from '../context';
import { currentSilver } from './query';
import { releasesOf } from './records';

/** `silver_claims.<layout>` and `silver_claims.rejects`. Call it after the ledger has changed. */
export function showSilver(partner: Partner, project: string, context: WorkContext): Promise<void> {
  return context.warehouse.showViews(silverDataset(partner, project), async () => ({
    models: silverViews(partner).map(({ name, query }) => ({ name: name.replace(/^silver\./, ''), query })),
    tables: await currentSilver(partner, { project }, context),
  }));
}

/**
 * The current release as `gold_claims.<table>`. Call it after publishing, and also where there was nothing to publish:
 * an earlier run may have ended between the two.
 */
export async function showRelease(partner: Partner, project: string, context: WorkContext): Promise<void> {
  const { warehouse } = context;
  let silverProject: string | undefined;
  await warehouse.showRelease(goldDataset(partner, project), async () => {
    const release = await releasesOf(warehouse, partner, project).latest();
    silverProject = release?.value.inputs.silverProject;
    return (
      release && {
        number: release.version,
        ownerColumn: 'partner',
        tables: pick(release.value.tables, keysOf(GOLD)),
        views: goldViews().filter(({ name }) => !Object.hasOwn(GOLD, name)),
      }
    );
  });
  // Silver's views join the member index, which may have changed since the last load.
  if (silverProject !== undefined) await showSilver(partner, silverProject, context);
}
