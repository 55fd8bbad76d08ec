import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { inspect } from '../../adapters/files/inspect';
import { asText } from '../../adapters/files/text';
import { unpack } from '../../adapters/files/unpack';
import { storeFor } from '../../adapters/storage/store-for';
import { absoluteUrl, fileNameOf } from '../../adapters/storage/urls';
import { pathToRead } from '../../adapters/warehouse/duckdb/database';
import { InputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import { type PipelineContext, type Table, tableAt } from '../../domain/pipeline/context';
import type { Flow } from '../../domain/pipeline/flow';
import { defineProcessor } from '../../domain/pipeline/processor';
import { ancestorsOf, parseOntology, type Term } from '../../domain/studies/ontology';
import type { WorkContext } from '../context';
import { type Internals, internalsOf } from '../pipelines/internals';

const ANCESTORS = { term: 'text', ancestor: 'text' } as const;
export type Ontology = { readonly ancestors: Table<typeof ANCESTORS> };

/** Only ids are read, and those are ASCII, so no other byte needs to be understood. */
const AS_TEXT = { pattern: '*', columns: {}, encoding: 'latin1' };

async function* linesAt(url: string, context: WorkContext): AsyncGenerator<string> {
  const store = await storeFor(url);
  if (!(await store.stat(url))) throw new InputError(`There is no file ${url}.`);
  const name = fileNameOf(url);
  const { path } = await unpack(await store.localPath(url, context.scratch.folder), name, context);
  const text = await asText({ path, name, layout: AS_TEXT }, await inspect(path, context.signal), context);
  const input = createReadStream(text.path);
  try {
    yield* createInterface({ input, crlfDelay: Infinity });
  } finally {
    input.destroy();
  }
}

async function storeAncestors(
  terms: readonly Term[],
  file: string,
  { scratch, database, signal, warehouse, dataset }: Internals,
): Promise<Ontology> {
  const lines = Array.from(ancestorsOf(terms, file), ([term, all]) => JSON.stringify({ term, ancestors: [...all] }));
  const [json, parquet] = [scratch.path('jsonl'), scratch.path('parquet')];
  await writeFile(json, lines.join('\n'));
  const options = "format = 'newline_delimited', columns = {term: 'VARCHAR', ancestors: 'VARCHAR[]'}";
  const pairs = `SELECT term, unnest(ancestors) AS ancestor FROM read_json(${pathToRead(json)}, ${options})`;
  const rows = await database.copy(pairs, parquet, signal);
  const target = { dataset, name: 'ancestors', key: fingerprint(lines), columns: ANCESTORS };
  return { ancestors: tableAt(await warehouse.adopt(parquet, rows, target), ANCESTORS) };
}

export function readOntology(location: string): Flow<unknown, Ontology> {
  const file = fileNameOf(location);
  return defineProcessor({
    name: 'ontology',
    label: 'Read the ontology',
    source: (context: PipelineContext) => parseOntology(linesAt(absoluteUrl(location), internalsOf(context)), file),
    transform: (steps) =>
      steps.step('ancestors', (terms, context) => storeAncestors(terms, file, internalsOf(context))),
    sink: (ontology) => ontology,
    output: (ontology) => ontology,
  });
}
