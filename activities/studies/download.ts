import { join } from 'node:path';
import { type DropFile, listDrop } from '../../adapters/files/drop';
import { dumpTables, isPostgresUrl } from '../../adapters/postgres/dump-tables';
import { makePrivateFolder } from '../../adapters/storage/disk-store';
import { layoutsOfFile } from '../../domain/layout/file-pattern';
import { type Layout, loadedSchema } from '../../domain/layout/layout';
import { REJECTS } from '../../domain/layout/rejects';
import { keysOf } from '../../domain/objects';
import type { AnyTable, PipelineContext, Table } from '../../domain/pipeline/context';
import type { Flow } from '../../domain/pipeline/flow';
import { defineProcessor } from '../../domain/pipeline/processor';
import { constantRows, unionOf } from '../../domain/sql/relation';
import { REQUIRED_TABLES, STUDY_LAYOUTS, type StudyTables } from '../../domain/studies/tables';
import { internalsOf } from '../pipelines/internals';
import { readTable } from '../pipelines/read-table';

/** `unreadable` holds the records that the reader rejected. */
export type Downloaded = StudyTables & { readonly unreadable: Table<typeof REJECTS> };

async function dumpsAt(from: string, context: PipelineContext): Promise<DropFile[]> {
  if (!isPostgresUrl(from)) return listDrop(from);
  const folder = await makePrivateFolder(internalsOf(context).scratch.path('dumps'));
  const tables = Object.entries(STUDY_LAYOUTS).map(([name, { columns }]) => ({
    name,
    columns: Object.keys(columns),
    orderBy: 'kf_id',
    path: join(folder, `${name}.tsv`),
  }));
  await dumpTables(from, tables, context.signal);
  return listDrop(folder);
}

function readTables(from: string, files: readonly DropFile[], context: PipelineContext): Promise<Downloaded>;
async function readTables(from: string, files: readonly DropFile[], context: PipelineContext): Promise<object> {
  const tables: Record<string, AnyTable> = {};
  const rejects: Table<typeof REJECTS>[] = [];
  for (const name of keysOf(STUDY_LAYOUTS)) {
    const layout: Layout = STUDY_LAYOUTS[name];
    const [file, other] = files.filter((candidate) => layoutsOfFile({ layout }, candidate.name).length > 0);
    if (other) context.fail(`${from} holds more than one ${name}.tsv.`);
    if (file) {
      const read = await readTable(name, file, layout, internalsOf(context));
      read.warnings.forEach(context.warn);
      rejects.push(read.rejects);
      tables[name] = read.rows;
    } else {
      const missing = `${from} has no ${isPostgresUrl(from) ? `table ${name}` : `${name}.tsv`}`;
      if (REQUIRED_TABLES.includes(name)) context.fail(`${missing}.`);
      context.warn(`${missing}, so it counts as empty.`);
      tables[name] = await context.store(name, constantRows(loadedSchema(layout), []));
    }
  }
  return { ...tables, unreadable: await context.store('unreadable', unionOf(REJECTS, rejects)) };
}

export function download(from: string): Flow<unknown, Downloaded> {
  return defineProcessor({
    name: 'download',
    label: 'Download the tables',
    source(context: PipelineContext) {
      // The documents are put together with DuckDB's own JSON functions.
      const { name } = internalsOf(context).warehouse.engine.dialect;
      return name === 'duckdb'
        ? dumpsAt(from, context)
        : context.fail('Studies are built in DuckDB. Add --engine duckdb.');
    },
    transform: (steps) => steps.step('read', (files, context) => readTables(from, files, context)),
    sink: (tables) => tables,
    output: (tables) => tables,
  });
}
