import { existsSync, statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { builtFile } from '../adapters/build-info';
import type { BurnishConfig } from '../domain/config';
import { InputError, isInputError, messageOf, UsageError } from '../domain/errors';

const DEFAULT_NAMES = ['burnish.config.ts', 'burnish.config.mts', 'burnish.config.js', 'burnish.config.mjs'];

export function findConfigFile(given: string | undefined): string | undefined {
  if (given === undefined) return DEFAULT_NAMES.map((name) => resolve(name)).find((path) => existsSync(path));
  if (!existsSync(given)) throw new UsageError(`There is no configuration file ${given}.`);
  return resolve(given);
}

const isConfig = (value: unknown): value is BurnishConfig =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const stampOf = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs;

/** A user's configuration file. It is read again when it or a module of theirs changes, so a running worker keeps up. */
export class ConfigFile {
  private loaded?: Promise<BurnishConfig>;
  private stamps = new Map<string, number | undefined>();

  constructor(readonly path: string) {}

  current(): Promise<BurnishConfig> {
    const isStale = [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
    if (!this.loaded || isStale) this.loaded = this.load();
    return this.loaded;
  }

  private async load(): Promise<BurnishConfig> {
    const outdated = [...this.stamps.keys()];
    this.stamps = new Map([[this.path, stampOf(this.path)]]);
    const { createJiti } = await import('jiti');
    // "burnish" is always the running copy, so a configuration works with a global install or a checkout too.
    const jiti = createJiti(this.path, {
      alias: { burnish: builtFile('client/index.js') },
      nativeModules: ['burnish'],
    });
    for (const path of outdated) delete jiti.cache[path];
    const before = new Set(Object.keys(jiti.cache));
    try {
      const config: unknown = await jiti.import(this.path, { default: true });
      if (!isConfig(config)) throw new InputError('It must export defineConfig({ … }) as its default.');
      return config.home && !config.home.includes('://')
        ? { ...config, home: resolve(dirname(this.path), config.home) }
        : config;
    } catch (error) {
      this.loaded = undefined;
      throw new InputError(`${this.path}: ${isInputError(error) ? '' : 'it could not be loaded. '}${messageOf(error)}`);
    } finally {
      const isUsers = (path: string): boolean =>
        !path.includes(`${sep}node_modules${sep}`) && !path.startsWith(builtFile(''));
      for (const path of Object.keys(jiti.cache))
        if (!before.has(path) && isUsers(path)) this.stamps.set(path, stampOf(path));
    }
  }
}
