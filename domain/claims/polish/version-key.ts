import { pick } from '../../objects';
import type { StagedRow } from '../staging';

/** What the header, lines and codes of one version in one delivery have in common. */
export const VERSION_KEY = ['claim_id', 'version', 'version_kind', '_shard'] as const;
export type VersionKey = Pick<StagedRow<'professional_line'>, (typeof VERSION_KEY)[number]>;

export const versionKeyOf = (row: VersionKey): VersionKey => pick(row, VERSION_KEY);
