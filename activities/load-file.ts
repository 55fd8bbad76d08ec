import { type DropFile, withDropFile } from '../adapters/files/drop';
import { type FileProfile, profileFile } from '../adapters/files/profile';
import { type FileToRead, type ReadFile, readFile } from '../adapters/files/reader';
import { buildId } from '../adapters/build-info';
import { fingerprint } from '../domain/fingerprint';
import type { Account } from '../domain/layout/account';
import { layoutFingerprint } from '../domain/layout/layout-fingerprint';
import { loadedSchema } from '../domain/layout/layout';
import { REJECT_FIELDS } from '../domain/layout/rejects';
import type { Dataset, TableRef } from '../domain/pipeline/tables';
import type { WorkContext } from './context';

/** How to read a file, whichever job it is for. */
export type Reading = Omit<FileToRead, 'path' | 'name'>;

export interface LoadedFile {
  readonly sha256: string;
  readonly rows: TableRef;
  readonly rejects: TableRef;
  readonly account: Account;
  readonly warnings: string[];
}

export function readDropFile(file: DropFile, reading: Reading, context: WorkContext): Promise<ReadFile> {
  return withDropFile(
    file,
    context.scratch,
    (path) => readFile({ ...reading, path, name: file.name }, context),
    context.signal,
  );
}

/** Reads a file that has no layout, with every column as text. */
export function profileDropFile(file: DropFile, context: WorkContext): Promise<FileProfile> {
  return withDropFile(file, context.scratch, (path) => profileFile(path, file.name, context), context.signal);
}

/** Puts a file's rows and its rejects in the warehouse, as two tables called `name`. */
export async function storeFile(
  read: ReadFile,
  { file, reading, name, dataset }: { file: DropFile; reading: Reading; name: string; dataset: Dataset },
  { warehouse }: WorkContext,
): Promise<LoadedFile> {
  const { layout, scope, shard } = reading;
  const { sha256, account } = read;
  const key = fingerprint(buildId(), layoutFingerprint(layout), scope, shard, file.name, sha256);
  const columns = loadedSchema(layout);
  const rejectTarget = { dataset, name: `rejects.${name}`, key, columns: { ...columns, ...REJECT_FIELDS } };
  return {
    sha256,
    rows: await warehouse.adopt(read.rowsPath, account.loaded, { dataset, name, key, columns }),
    rejects: await warehouse.adopt(read.rejectsPath, account.rejected, rejectTarget),
    account,
    warnings: [...read.warnings],
  };
}
