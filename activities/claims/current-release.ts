import { releasesOf } from './records';
import type { Versioned } from '../../adapters/storage/versioned-record';
import type { Bindings, Warehouse } from '../../adapters/warehouse/warehouse';
import { GOLD } from '../../domain/claims/gold';
import type { Partner } from '../../domain/claims/partner';
import type { Release } from '../../domain/claims/release';
import { InputError } from '../../domain/errors';

export const noRelease = (partner: Partner, project: string): InputError =>
  new InputError(
    `${partner.name} has no release in the project ${project} yet. Run: burnish run ${partner.name} --from <folder>`,
  );

export async function currentRelease(
  warehouse: Warehouse,
  partner: Partner,
  project: string,
): Promise<Versioned<Release>> {
  const release = await releasesOf(warehouse, partner, project).latest();
  if (!release) throw noRelease(partner, project);
  return release;
}

/** A release's tables in today's schema: what gold has gained since reads as NULL. */
export async function goldOf(warehouse: Warehouse, { tables }: Release): Promise<Bindings> {
  const entries = Object.entries(GOLD).map(async ([name, columns]) => {
    const stored = tables[name];
    return [name, await warehouse.union(name, stored ? [stored] : [], columns)] as const;
  });
  return Object.fromEntries(await Promise.all(entries));
}
