import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { readFile } from '../../../adapters/files/reader';
import { parquetScan } from '../../../adapters/warehouse/duckdb/database';
import { column } from '../../../domain/layout/column';
import type { Layout } from '../../../domain/layout/layout';
import { type Files, writeFiles } from '../../support/folders';
import { openHome } from '../../support/work';

let home: ReturnType<typeof openHome> | undefined;
export const work: Awaited<ReturnType<typeof openHome>>['work'] = async (run) =>
  (await (home ??= openHome())).work(run);

export const texts = (...names: string[]) => Object.fromEntries(names.map((name) => [name, column.text()]));

/** Reads one file, and gives its rows as arrays of the layout's columns. */
export function read(content: Files[string], settings: Omit<Layout, 'pattern'>) {
  const path = join(writeFiles({ file: content }), 'file');
  const layout = { pattern: '*', ...settings };
  return work(async (context) => {
    const result = await readFile({ path, name: 'in.txt', layout, shard: '2024-01-31', scope: 'test' }, context);
    const all = (from: string) => context.database.read(`FROM ${parquetScan([from])}`, context.signal);
    const loaded = await all(result.rowsPath);
    const rejects = result.account.rejected > 0 ? await all(result.rejectsPath) : [];
    return {
      ...result,
      loaded,
      rows: loaded.map((row) => Object.keys(layout.columns).map((name) => row[name])),
      rejects: rejects.map((row) => ({ record: row._record, column: row._column, reason: row._reason, raw: row._raw })),
    };
  });
}

export function zipOf(entries: Record<string, string | Uint8Array>, options = {}) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(entries)) zip.addBuffer(Buffer.from(content), name, options);
  zip.end();
  return buffer(zip.outputStream);
}
