import type { Partner } from '../../domain/claims/partner';
import { findNamed } from '../../domain/config';
import { BUILT_IN_PARTNERS } from '../../partners';
import type { Settings } from '../../workers/settings';

/** For a command that needs a partner's definition, and neither the home nor an engine. */
export async function findPartner(settings: Settings, name: string): Promise<Partner> {
  const { partners = [] } = await settings.config();
  return findNamed('partner', name, [...partners, ...BUILT_IN_PARTNERS]);
}
