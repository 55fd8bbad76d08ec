// What Burnish's projects, datasets and parts are called in BigQuery.
import { z } from 'zod';
import { InputError, UsageError } from '../../../domain/errors';
import { ownValue } from '../../../domain/objects';
import type { Dataset, Part } from '../../../domain/pipeline/tables';
import { bigqueryDialect } from '../../../domain/sql/dialects/bigquery';
import type { BigQuerySettings } from '../../../domain/warehouse-config';

export const tableIdSchema = z.object({ projectId: z.string(), datasetId: z.string(), tableId: z.string() });
export type TableId = z.infer<typeof tableIdSchema>;
export type DatasetId = Omit<TableId, 'tableId'>;

export const { quoteIdentifier, quoteText } = bigqueryDialect;

/** The project of what belongs to no partner, such as the member index. */
const SHARED = '_shared';

export const plain = (name: string): string => name.replace(/\W/g, '_');

function projectIdOf(project: string, settings: BigQuerySettings): string {
  const named = ownValue(settings.projects, project);
  if (named !== undefined) return named;
  if (project === SHARED) return settings.project;
  const isOurs = project === settings.project || Object.values(settings.projects).includes(project);
  if (isOurs || settings.emulator !== undefined) return project;
  // Project ids are one namespace for the whole world, so a stranger may own the one that has a partner's name.
  throw new UsageError(
    `No Google Cloud project is named for ${project}. In burnish.config.ts, add: bigquery: { projects: { '${project}': '<project id>' } }`,
  );
}

export function datasetIdOf({ project, name }: Dataset, settings: BigQuerySettings, shelf?: string): DatasetId {
  const datasetId = settings.datasetPrefix + plain(shelf ? `${name}_${shelf}` : name);
  return { projectId: projectIdOf(project, settings), datasetId };
}

export const fullName = ({ projectId, datasetId, tableId }: TableId): string => `${projectId}.${datasetId}.${tableId}`;

export const quoteTable = (table: TableId): string => quoteIdentifier(fullName(table));

export const urlOf = ({ projectId, datasetId, tableId }: TableId): string =>
  `bq://${projectId}/${datasetId}/${tableId}`;

export function tableAt({ url }: Pick<Part, 'url'>): TableId {
  const [, projectId, datasetId, tableId] = /^bq:\/\/([^/]+)\/(\w+)\/(\w+)$/.exec(url) ?? [];
  if (!projectId || !datasetId || !tableId) throw new InputError(`${url} is not a table in BigQuery.`);
  return { projectId, datasetId, tableId };
}

/** What stands after FROM to read these tables, which have the same columns. */
export function unionOfTables(tables: readonly TableId[]): string {
  const [only, ...others] = tables;
  if (only && others.length === 0) return quoteTable(only);
  return `(${tables.map((table) => `SELECT * FROM ${quoteTable(table)}`).join(' UNION ALL ')})`;
}
