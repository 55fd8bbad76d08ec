import type { Readable } from 'node:stream';
import type { StoredFile } from './store';

export interface ObjectName {
  readonly bucket: string;
  readonly key: string;
}

/** Both ends count. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export interface ObjectInfo extends Omit<StoredFile, 'url'> {
  readonly key: string;
  /** The mark that `put` was given. Listings may leave it out. */
  readonly writer?: string;
}

/** The requests of one kind of object store. Each is made once, and throws whatever its client does. */
export interface ObjectService {
  page(bucket: string, prefix: string, token: string | undefined): Promise<{ objects: ObjectInfo[]; next?: string }>;
  head(name: ObjectName): Promise<ObjectInfo>;
  open(name: ObjectName, range?: ByteRange): Promise<Readable>;
  /** With a writer's mark, the object must not exist yet: if it does, the status is 412. */
  put(name: ObjectName, content: Buffer, writer?: string): Promise<void>;
  /** Streams a file of any size. The object appears whole or not at all. */
  upload(name: ObjectName, path: string, signal?: AbortSignal): Promise<void>;
  delete(name: ObjectName): Promise<void>;
  /** The HTTP status that an error stands for. It has none if no answer came. */
  statusOf(error: unknown): number | undefined;
}
