import { randomUUID } from 'node:crypto';
import { createWriteStream, existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { errorField, InputError, messageOf, UsageError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import { compareText } from '../../domain/objects';
import { withRetries } from '../retry';
import { parseGlob } from './glob';
import type { ByteRange, ObjectInfo, ObjectName, ObjectService } from './object-service';
import type { ListOptions, Store, StoredFile } from './store';

const NOT_FOUND = 404;
const ALREADY_THERE = 412;
const PAST_THE_END = 416;
const NOTHING = Buffer.alloc(0);
/** S3 answers 409 to one of two conditional writes that overlap. */
const MAY_PASS = [408, 409, 429];
const TRANSFERS_AT_ONCE = 8;
const MAX_SILENCE_MS = 120_000;

/** A key is taken as it is written: it may hold `?`, `#` and `%`, so this is no job for `URL`. */
function nameOf(url: string): ObjectName {
  const [, bucket, key = ''] = /^\w+:\/\/(\w[\w.-]*)(?:\/(.*))?$/s.exec(url) ?? [];
  if (!bucket) throw new UsageError(`${url} does not start with the name of a bucket.`);
  return { bucket, key };
}

const fileOf = (url: string, { size, stamp, modifiedAt }: ObjectInfo): StoredFile => ({ url, size, stamp, modifiedAt });

/** Files in buckets. All that does not depend on the service is here: folders, globs, paging, retries and errors. */
export class ObjectStore implements Store {
  private readonly downloads = new Map<string, Promise<void>>();
  private readonly waiting: (() => void)[] = [];
  private transfers = 0;

  constructor(private readonly service: ObjectService) {}

  async list(url: string, { literal }: ListOptions = {}): Promise<StoredFile[]> {
    const below = await this.startingWith(url.endsWith('/') ? url : `${url}/`);
    if (below.length > 0) return below;
    const file = await this.stat(url);
    if (file) return [file];
    const glob = literal ? undefined : parseGlob(url);
    return glob ? (await this.startingWith(glob.prefix)).filter((found) => glob.takes(found.url)) : [];
  }

  async stat(url: string): Promise<StoredFile | undefined> {
    if (nameOf(url).key === '') return undefined;
    const found = await this.unlessMissing(url, (name) => this.service.head(name));
    return found && fileOf(url, found);
  }

  read(url: string): Promise<Buffer | undefined> {
    return this.unlessMissing(url, (name) => buffer(this.content(name)));
  }

  readRange(url: string, start: number, length: number): Promise<Buffer> {
    return this.request(url, async (name) => {
      try {
        return length > 0 ? await buffer(this.content(name, { start, end: start + length - 1 })) : NOTHING;
      } catch (error) {
        if (this.service.statusOf(error) === PAST_THE_END) return NOTHING;
        throw error;
      }
    });
  }

  write(url: string, content: string | Buffer): Promise<void> {
    return this.request(url, (name) => this.service.put(name, Buffer.from(content)));
  }

  create(url: string, content: string | Buffer): Promise<boolean> {
    const writer = randomUUID();
    return this.request(url, async (name) => {
      try {
        await this.service.put(name, Buffer.from(content), writer);
        return true;
      } catch (error) {
        if (this.service.statusOf(error) !== ALREADY_THERE) throw error;
        // An earlier try may have won and lost its answer. Taking that for a defeat would apply a change twice.
        return (await this.service.head(name)).writer === writer;
      }
    });
  }

  async moveIn(path: string, url: string, signal?: AbortSignal): Promise<void> {
    await this.inTurn(() => this.request(url, (name) => this.service.upload(name, path, signal), signal));
    await rm(path);
  }

  async localPath(url: string, folder: string, signal?: AbortSignal): Promise<string> {
    const file = await this.stat(url);
    if (!file) throw new InputError(`${url} does not exist.`);
    // The same content has the same path, so a step that reads a table several times fetches it once.
    const path = join(folder, fingerprint(url, file.stamp) + (/^\.\w{1,10}$/.exec(extname(url))?.[0] ?? ''));
    if (!existsSync(path) && !this.downloads.has(path)) {
      const download = this.inTurn(() => this.download(url, path, signal)).finally(() => this.downloads.delete(path));
      this.downloads.set(path, download);
    }
    await this.downloads.get(path);
    return path;
  }

  async remove(url: string): Promise<void> {
    await this.unlessMissing(url, (name) => this.service.delete(name));
  }

  /** A step goes on heartbeating while it waits, so nothing else would notice a connection that has gone silent. */
  private async *content(name: ObjectName, range?: ByteRange): AsyncGenerator<unknown> {
    const stream = await this.service.open(name, range);
    const silence = setTimeout(() => stream.destroy(new Error('The download stalled.')), MAX_SILENCE_MS);
    try {
      for await (const chunk of stream) {
        silence.refresh();
        yield chunk;
      }
    } finally {
      clearTimeout(silence);
    }
  }

  private async download(url: string, path: string, signal?: AbortSignal): Promise<void> {
    const partial = `${path}.partial`;
    await this.request(
      url,
      (name) => pipeline(this.content(name), createWriteStream(partial, { mode: 0o600 }), { signal }),
      signal,
    );
    await rename(partial, path);
  }

  private async startingWith(prefix: string): Promise<StoredFile[]> {
    const root = prefix.slice(0, prefix.length - nameOf(prefix).key.length);
    const files: StoredFile[] = [];
    let token: string | undefined;
    do {
      const { objects, next } = await this.request(prefix, ({ bucket, key }) => this.service.page(bucket, key, token));
      // Consoles make an empty object to stand for a folder.
      files.push(...objects.filter(({ key }) => !key.endsWith('/')).map((found) => fileOf(root + found.key, found)));
      token = next;
    } while (token);
    return files.sort((left, right) => compareText(left.url, right.url));
  }

  private async inTurn(transfer: () => Promise<void>): Promise<void> {
    if (this.transfers < TRANSFERS_AT_ONCE) this.transfers++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      await transfer();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.transfers--;
    }
  }

  private unlessMissing<T>(url: string, send: (name: ObjectName) => Promise<T>): Promise<T | undefined> {
    return this.request(url, (name) =>
      send(name).catch((error: unknown) => {
        if (this.service.statusOf(error) === NOT_FOUND) return undefined;
        throw error;
      }),
    );
  }

  private async request<T>(url: string, send: (name: ObjectName) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const name = nameOf(url);
    const mayPass = (error: unknown): boolean => {
      const status = this.service.statusOf(error);
      return status === undefined || status < 300 || status >= 500 || MAY_PASS.includes(status);
    };
    try {
      return await withRetries(() => send(name), mayPass, signal);
    } catch (error) {
      signal?.throwIfAborted();
      const cause = messageOf(error) || errorField(error, 'code');
      if (mayPass(error)) throw new Error(`${url}: ${cause}`, { cause: error });
      const status = this.service.statusOf(error);
      if (status === NOT_FOUND) throw new InputError(`${url}: there is no such bucket or object.`);
      throw new InputError(`${url}: ${status === 401 || status === 403 ? 'access was refused. ' : ''}${cause}`);
    }
  }
}
