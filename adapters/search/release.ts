// A release is an index of each kind. Readers use an alias per kind, and all the aliases move in one request.
import { z } from 'zod';
import { InputError } from '../../domain/errors';
import type { Json } from '../../domain/objects';
import { BulkLoader, type SearchDocument } from './bulk';
import type { SearchClient } from './search-client';

export interface IndexToRelease {
  readonly alias: string;
  readonly settings: Json;
  readonly properties: Json;
  /** Differs whenever the documents do. */
  readonly content: string;
  readonly count: number;
  readonly documents: (take: (batch: readonly SearchDocument[]) => Promise<void>) => Promise<void>;
}

const indicesSchema = z.record(
  z.string(),
  z.object({
    aliases: z.record(z.string(), z.unknown()),
    mappings: z.object({ _meta: z.object({ burnish_content: z.string().optional() }).optional() }),
  }),
);

const indexNameOf = (alias: string, release: string): string => `${alias}_${release}`;

/** The index of this name, or those behind the alias of this name. */
async function describe(client: SearchClient, name: string): Promise<z.infer<typeof indicesSchema>> {
  const found = indicesSchema.safeParse((await client.send({ method: 'GET', path: `/${name}` })) ?? {});
  if (!found.success) throw new InputError(`${client.address} does not answer as Elasticsearch or OpenSearch does.`);
  return found.data;
}

/** An index with the same content is filled again, which is what makes a retry safe. */
async function prepare(client: SearchClient, name: string, index: IndexToRelease): Promise<void> {
  const existing = (await describe(client, name))[name];
  const content = existing?.mappings._meta?.burnish_content;
  if (content === index.content) return;
  if (existing) {
    if (content === undefined || Object.keys(existing.aliases).length > 0) {
      throw new InputError(`The index ${name} is in use and holds other documents. Give this release another name.`);
    }
    await client.send({ method: 'DELETE', path: `/${name}` });
  }
  const mappings = { dynamic: 'strict', _meta: { burnish_content: index.content }, properties: index.properties };
  await client.send({ method: 'PUT', path: `/${name}`, body: { settings: index.settings, mappings } });
}

async function fill(client: SearchClient, name: string, index: IndexToRelease): Promise<void> {
  const loader = new BulkLoader(client, name);
  await index.documents((batch) => loader.add(batch));
  await loader.flush();
  await client.send({ method: 'POST', path: `/${name}/_refresh` });
  const answer = await client.send({ method: 'GET', path: `/${name}/_count` });
  const count = z.object({ count: z.number() }).safeParse(answer).data?.count ?? 0;
  if (count !== index.count) {
    throw new InputError(`${name} holds ${count} documents, but ${index.count} were sent. The aliases were not moved.`);
  }
}

export async function publishRelease(
  client: SearchClient,
  release: string,
  indices: readonly IndexToRelease[],
): Promise<void> {
  const named = indices.map((index) => ({ ...index, name: indexNameOf(index.alias, release) }));
  for (const { alias } of named) {
    if (!Object.hasOwn(await describe(client, alias), alias)) continue;
    throw new InputError(`${client.address} has an index called ${alias}, which is the name that the alias needs.`);
  }
  for (const index of named) await prepare(client, index.name, index);
  for (const index of named) await fill(client, index.name, index);

  const actions: Json[] = [];
  for (const { alias, name } of named) {
    // The pattern also takes the alias from a release that another run has published since this look.
    const holders = [indexNameOf(alias, '*'), ...Object.keys(await describe(client, alias))];
    actions.push({ remove: { indices: holders, alias } }, { add: { index: name, alias } });
  }
  const answer = await client.send({ method: 'POST', path: '/_aliases', body: { actions } });
  if (!z.object({ acknowledged: z.literal(true) }).safeParse(answer).success) {
    throw new Error(`${client.address} did not confirm the switch of the aliases.`);
  }
}
