export interface StoredFile {
  readonly url: string;
  readonly size: number;
  /** Changes whenever the content may have. */
  readonly stamp: string;
  /** In milliseconds since the epoch. */
  readonly modifiedAt: number;
}

export interface ListOptions {
  /** Never take the URL for a glob. */
  readonly literal?: boolean;
}

/** A place for files. A URL is an absolute path on a disk, or has the scheme of an object store. */
export interface Store {
  /** Every file below a folder, at any depth, by URL; or the file itself; or else whatever matches it as a glob. */
  list(url: string, options?: ListOptions): Promise<StoredFile[]>;
  stat(url: string): Promise<StoredFile | undefined>;
  /** The whole of a small file, or nothing where there is none. */
  read(url: string): Promise<Buffer | undefined>;
  /** Up to `length` bytes from `start`. */
  readRange(url: string, start: number, length: number): Promise<Buffer>;
  /** Creates or replaces a file. A reader sees the old content or the new, never a part. */
  write(url: string, content: string | Buffer): Promise<void>;
  /** Creates a file unless it exists, and says whether it did. Of several callers, one wins. */
  create(url: string, content: string | Buffer): Promise<boolean>;
  /** Moves a local file in, as `write` would. */
  moveIn(path: string, url: string, signal?: AbortSignal): Promise<void>;
  /** A local path with the file's content. A store that has to download does so into `folder`. */
  localPath(url: string, folder: string, signal?: AbortSignal): Promise<string>;
  remove(url: string): Promise<void>;
}
