import type { ResultRow } from '../../adapters/warehouse/engine';
import type { Bindings } from '../../adapters/warehouse/warehouse';
import { EMPTY_LEDGER } from '../../domain/claims/deliveries';
import type { Partner } from '../../domain/claims/partner';
import { type Environment, projectOf } from '../../domain/claims/requests';
import { goldViews, silverViews } from '../../domain/claims/views';
import { InputError, isInputError } from '../../domain/errors';
import type { WorkContext } from '../context';
import { goldOf } from './current-release';
import { ledgerOf, memberIndexOf, releasesOf } from './records';
import { silverTables } from './silver';

/** Where a reading command looks. */
export interface Place {
  readonly env?: Environment;
  readonly project?: string;
}

export const projectAt = (partner: Partner, { project, env }: Place): string => project ?? projectOf(partner, env);

/** Silver and the rejects as they stand now, whether or not they have been polished. */
export async function currentSilver(partner: Partner, place: Place, { warehouse }: WorkContext): Promise<Bindings> {
  // A project that gold was only sent to has no silver of its own.
  const ledger =
    (await ledgerOf(warehouse, partner, projectAt(partner, place)).latest()) ??
    (await ledgerOf(warehouse, partner, projectOf(partner, place.env)).latest());
  const memberIndex = (await memberIndexOf(warehouse).latest())?.value;
  const snapshot = { ledger: ledger?.value ?? EMPTY_LEDGER, memberIndex, withRefused: true };
  return silverTables(partner, snapshot, (...table) => warehouse.union(...table));
}

/** The rows of each query, all from one release. */
export async function queryPartner(
  partner: Partner,
  place: Place,
  queries: readonly string[],
  context: WorkContext,
): Promise<ResultRow[][]> {
  const project = projectAt(partner, place);
  const release = await releasesOf(context.warehouse, partner, project).latest();
  const views = [...silverViews(partner), ...(release ? goldViews() : [])];
  const tables = {
    ...(await currentSilver(partner, place, context)),
    ...(release && (await goldOf(context.warehouse, release.value))),
  };
  try {
    return await context.warehouse.query(queries, views, tables);
  } catch (error) {
    if (release || !isInputError(error)) throw error;
    throw new InputError(
      `${error.message}\n${partner.name} has no release in the project ${project} yet, so only silver and rejects can be read.`,
    );
  }
}
