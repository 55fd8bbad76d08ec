import { resolve } from 'node:path';
import { absoluteUrl, schemeOf } from '../adapters/storage/urls';
import type { BurnishConfig } from '../domain/config';
import { UsageError } from '../domain/errors';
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
  /** On this machine: scratch files and the embedded Temporal server's database. */
  readonly localFolder: string;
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
  return {
    home,
    localFolder: schemeOf(home) ? resolve(DEFAULT_HOME) : home,
    engine: options.engine ?? configured.engine ?? 'duckdb',
    memory,
    config,
  };
}
