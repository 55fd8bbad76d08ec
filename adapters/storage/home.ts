import { z } from 'zod';
import { InputError } from '../../domain/errors';
import type { Store } from './store';
import { storeFor } from './store-for';
import { joinUrl, schemeOf } from './urls';

/** The newest format of any stored record that this build reads. Every record carries its own `format`. */
const HOME_FORMAT = 1;

const formatSchema = z.looseObject({ format: z.number() });
const MARKER = 'home.json';

/** The folder or bucket that holds the warehouse. Paths in it are relative, so that it can be moved. */
export class Home {
  private isMarked = false;

  private constructor(
    readonly url: string,
    readonly store: Store,
  ) {}

  /** Opening writes nothing, so a home of a newer format is refused untouched. */
  static async open(url: string): Promise<Home> {
    const home = new Home(url, await storeFor(url));
    home.isMarked = (await home.read(MARKER, formatSchema)) !== undefined;
    return home;
  }

  urlOf(path: string): string {
    return schemeOf(path) ? path : joinUrl(this.url, path);
  }

  /** The paths of all files below a folder. */
  async list(folder: string): Promise<string[]> {
    const files = await this.store.list(this.urlOf(folder), { literal: true });
    return files.map(({ url }) => url.slice(joinUrl(this.url, '').length).replaceAll('\\', '/'));
  }

  async read<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
    const url = this.urlOf(path);
    const content = await this.store.read(url);
    if (!content) return undefined;
    const value = parseJson(content);
    const format = formatSchema.safeParse(value).data?.format ?? 0;
    if (format > HOME_FORMAT) {
      throw new InputError(
        `${url} has format ${format}, and this Burnish reads up to ${HOME_FORMAT}. Upgrade Burnish; nothing was changed.`,
      );
    }
    const parsed = schema.safeParse(value);
    if (!parsed.success) throw new InputError(`${url} is damaged. Restore it from a backup.`);
    return parsed.data;
  }

  /** Writes a record unless one is there, and says whether it did. */
  async create<T extends { readonly format: number }>(path: string, record: T): Promise<boolean> {
    if (!this.isMarked) await this.store.create(this.urlOf(MARKER), JSON.stringify({ format: HOME_FORMAT }));
    this.isMarked = true;
    return this.store.create(this.urlOf(path), JSON.stringify(record));
  }
}

function parseJson(content: Buffer): unknown {
  try {
    return JSON.parse(content.toString('utf8'));
  } catch {
    return undefined;
  }
}
