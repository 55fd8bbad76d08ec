import { join, resolve } from 'node:path';
import { absoluteUrl, schemeOf } from '../adapters/storage/urls';
import type { BurnishConfig } from '../domain/config';
import { UsageError } from '../domain/errors';
import { fingerprint } from '../domain/fingerprint';
import type { EngineName } from '../domain/pipeline/input';
import { ConfigFile, findConfigFile } from './load-config';

/** What every command takes. */
export interface Options {
  readonly home?: string;
  /** A configuration file, or a configuration. By default `burnish.config.ts` in the working folder, if it is there. */
  readonly config?: string | BurnishConfig;
  readonly engine?: EngineName;
  readonly memory?: string;
}

export interface Settings {
  readonly home: string;
  /** On this machine: the embedded Temporal server's database, and by default the scratch files. */
  readonly localFolder: string;
  readonly scratchFolder: string;
  readonly engine: EngineName;
  readonly memory?: string;
  /** The configuration as it is now. */
  readonly config: () => Promise<BurnishConfig>;
}

const DEFAULT_HOME = '.burnish';

function configSource({ config }: Options): Settings['config'] {
  if (typeof config === 'object') return () => Promise.resolve(config);
  const path = findConfigFile(config ?? (process.env.BURNISH_CONFIG || undefined));
  const file = path === undefined ? undefined : new ConfigFile(path);
  return () => file?.current() ?? Promise.resolve({});
}

/** A flag outranks the environment, which outranks the configuration file. */
export async function resolveSettings(options: Options): Promise<Settings> {
  const config = configSource(options);
  const configured = await config();
  const home = absoluteUrl(options.home ?? (process.env.BURNISH_HOME || configured.home || DEFAULT_HOME));
  const memory = options.memory ?? configured.memory;
  if (memory !== undefined && !/^\d+(\.\d+)? ?[KMGT]i?B$/i.test(memory)) {
    throw new UsageError(`The memory limit ${memory} is not a size such as 2GB.`);
  }
  // A folder for each remote home, so that a command never finds the `burnish dev` of another.
  const localFolder = schemeOf(home) ? resolve(DEFAULT_HOME, 'remote', fingerprint(home)) : home;
  return {
    home,
    localFolder,
    scratchFolder: resolve(process.env.BURNISH_SCRATCH || join(localFolder, 'scratch')),
    engine: options.engine ?? configured.engine ?? 'duckdb',
    memory,
    config,
  };
}
