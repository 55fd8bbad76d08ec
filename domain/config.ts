import type { Partner } from './claims/partner';
import type { BatchConfig } from './batches/config';
import type { CleanseConfig } from './cleanse/config';
import type { EntityConfig } from './entities/config';
import type { PipelineConfig } from './pipeline/config';
import type { WarehouseConfig } from './warehouse-config';
import { UsageError } from './errors';
import type { EngineName } from './pipeline/input';
import { unknownName } from './suggest';

/** What `burnish.config.ts` exports. */
export interface BurnishConfig extends WarehouseConfig, CleanseConfig, BatchConfig, EntityConfig, PipelineConfig {
  /** Your own partners. One with a built-in partner's name takes its place. */
  readonly partners?: readonly Partner[];
  /** Relative to the configuration file. `--home` and `BURNISH_HOME` outrank it. */
  readonly home?: string;
  readonly engine?: EngineName;
  /** DuckDB's memory limit, such as `2GB`. */
  readonly memory?: string;
}

/** Gives a configuration its type. */
export function defineConfig(config: BurnishConfig): BurnishConfig {
  return config;
}

/** Finds a partner, source or the like. Of two with one name, the first counts. */
export function findNamed<T extends { readonly name: string }>(
  what: string,
  name: string,
  known: readonly T[] = [],
): T {
  const found = known.find((candidate) => candidate.name === name);
  if (!found) throw new UsageError(unknownName(what, name, [...new Set(known.map((candidate) => candidate.name))]));
  return found;
}

/** Of two with one name the first counts, so a user's own takes the place of a built-in one that follows it. */
export function distinctByName<T extends { readonly name: string }>(known: readonly T[] = []): T[] {
  return known.filter((each, index) => known.findIndex(({ name }) => name === each.name) === index);
}
