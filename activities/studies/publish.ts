import { appendFile, writeFile } from 'node:fs/promises';
import { z } from 'zod';
import type { SearchDocument } from '../../adapters/search/bulk';
import { publishRelease } from '../../adapters/search/release';
import { isSearchUrl, SearchClient } from '../../adapters/search/search-client';
import { storeFor } from '../../adapters/storage/store-for';
import { absoluteUrl, joinUrl } from '../../adapters/storage/urls';
import { fingerprint } from '../../domain/fingerprint';
import { type Handover, type PipelineContext, refOf } from '../../domain/pipeline/context';
import type { Flow } from '../../domain/pipeline/flow';
import { defineProcessor } from '../../domain/pipeline/processor';
import { DOCUMENT_KINDS, type DocumentKind } from '../../domain/studies/fields';
import { INDEX_PROPERTIES, INDEX_SETTINGS } from '../../domain/studies/mapping';
import type { WorkContext } from '../context';
import { internalsOf } from '../pipelines/internals';
import type { Linked } from './link';
import type { Documents } from './merge';

type Built = Record<DocumentKind, Documents> & { tables: Linked };

const batchSchema = z.array(z.object({ id: z.string(), json: z.string() }));

/** The parts are in order already, so each is sorted by itself. */
async function eachBatch(
  { documents }: Documents,
  { warehouse, database, signal }: WorkContext,
  take: (batch: SearchDocument[]) => Promise<void>,
): Promise<void> {
  const stored = await warehouse.open(refOf(documents));
  for (const part of stored.parts) {
    const source = await warehouse.sqlOf(documents, { [refOf(documents).url]: { ...stored, parts: [part] } });
    const sorted = `SELECT kf_id AS id, CAST(document AS VARCHAR) AS json FROM (${source}) ORDER BY "position", kf_id`;
    await database.stream(sorted, signal, (rows) => take(batchSchema.parse(rows)));
  }
}

async function toFolder(folder: string, built: Built, context: WorkContext): Promise<Handover> {
  const store = await storeFor(folder);
  const files = DOCUMENT_KINDS.map((kind) => ({ kind, path: context.scratch.path('jsonl') }));
  for (const { kind, path } of files) {
    await writeFile(path, '', { mode: 0o600 });
    await eachBatch(built[kind], context, (batch) => appendFile(path, batch.map(({ json }) => `${json}\n`).join('')));
  }
  // Neither file is replaced until both are whole.
  for (const { kind, path } of files) await store.moveIn(path, joinUrl(folder, `${kind}.jsonl`));
  return { to: folder };
}

async function toSearch(url: string, name: string | undefined, built: Built, context: WorkContext): Promise<Handover> {
  const indices = DOCUMENT_KINDS.map((kind) => ({
    alias: kind,
    settings: INDEX_SETTINGS,
    properties: INDEX_PROPERTIES[kind],
    content: fingerprint(refOf(built[kind].documents)),
    count: built[kind].documents.rowCount,
    documents: (take: Parameters<typeof eachBatch>[2]) => eachBatch(built[kind], context, take),
  }));
  const release = name ?? `re_${fingerprint(indices.map(({ content }) => content)).slice(0, 12)}`;
  const client = await SearchClient.open(url, context.signal);
  await publishRelease(client, release, indices).finally(() => client.close());
  return { to: client.address, release };
}

export function publish(to: string, release: string | undefined): Flow<Built, Handover> {
  return defineProcessor({
    name: 'publish',
    label: 'Publish the documents',
    source: ({ input }: PipelineContext<Built>) => input,
    transform: (steps) => steps,
    async sink(built, context) {
      const work = internalsOf(context);
      const place = await (isSearchUrl(to)
        ? toSearch(to, release, built, work)
        : toFolder(absoluteUrl(to), built, work));
      return { built, place };
    },
    output: ({ built, place }) => ({
      participant_centric: built.participant_centric.documents.rowCount,
      file_centric: built.file_centric.documents.rowCount,
      ...place,
      reported: built.tables.rejects.rowCount,
      report: built.tables.report,
    }),
  });
}
