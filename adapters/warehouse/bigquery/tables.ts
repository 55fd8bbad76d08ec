import { z } from 'zod';
import { InputError } from '../../../domain/errors';
import { bigqueryDialect } from '../../../domain/sql/dialects/bigquery';
import { type Schema, storedType } from '../../../domain/sql/kinds';
import type { Api, ApiRequest } from './api';
import type { DatasetId, TableId } from './names';
import { type Field, fieldSchema } from './values';

const tableSchema = z.object({
  numRows: z.coerce.number().default(0),
  expirationTime: z.coerce.number().optional(),
  labels: z.record(z.string(), z.string()).default({}),
  schema: z.object({ fields: z.array(fieldSchema).default([]) }).default({ fields: [] }),
});
export type Table = z.infer<typeof tableSchema>;

/** The fields of a table without lists or structs. */
export function fieldsOf(columns: Schema): Field[] {
  return Object.entries(columns).map(([name, kind]) => {
    const type = storedType(kind);
    if (type === 'nested') throw new InputError(`The column ${name} is nested, which only a view can show.`);
    return { name, type: bigqueryDialect.types[type] };
  });
}

const pathOf = ({ projectId, datasetId, tableId }: TableId): ApiRequest => ({
  project: projectId,
  path: `datasets/${datasetId}/tables/${tableId}`,
});

/** A failure to create is none if another worker got there first. */
async function findOrCreate<T>(find: () => Promise<T | undefined>, create: () => Promise<T>): Promise<T> {
  const earlier = await find();
  try {
    return earlier ?? (await create());
  } catch (error) {
    const found = await find();
    if (found === undefined) throw error;
    return found;
  }
}

/** Looks at and changes datasets and tables, where that takes no job. */
export class Tables {
  private readonly datasets = new Set<string>();

  constructor(
    private readonly api: Api,
    private readonly signal: AbortSignal,
  ) {}

  /** It looks first, so that an account may do without the right to create datasets. */
  async ensureDataset({ projectId, datasetId }: DatasetId): Promise<void> {
    if (this.datasets.has(`${projectId}.${datasetId}`)) return;
    const { location, labels } = this.api.settings;
    const body = { datasetReference: { projectId, datasetId }, location, labels };
    const find = (): Promise<object | undefined> =>
      this.api.unless(404, { project: projectId, path: `datasets/${datasetId}` }, z.object({}), this.signal);
    await findOrCreate(find, () =>
      this.api.send({ method: 'POST', project: projectId, path: 'datasets', body }, z.object({}), this.signal),
    );
    this.datasets.add(`${projectId}.${datasetId}`);
  }

  find(table: TableId): Promise<Table | undefined> {
    return this.api.unless(404, pathOf(table), tableSchema, this.signal);
  }

  async get(table: TableId): Promise<Table> {
    return this.api.send(pathOf(table), tableSchema, this.signal);
  }

  /** Gives the table, whether this call or an earlier one made it. */
  ensure(table: TableId, definition: object): Promise<Table> {
    const request = { method: 'POST', project: table.projectId, path: `datasets/${table.datasetId}/tables` } as const;
    return findOrCreate(
      () => this.find(table),
      async () => {
        await this.ensureDataset(table);
        return this.api.send({ ...request, body: { tableReference: table, ...definition } }, tableSchema, this.signal);
      },
    );
  }

  async change(table: TableId, body: object): Promise<void> {
    await this.api.send({ ...pathOf(table), method: 'PATCH', body }, z.unknown(), this.signal);
  }

  async remove(table: TableId): Promise<void> {
    await this.api.unless(404, { ...pathOf(table), method: 'DELETE' }, z.unknown(), this.signal);
  }
}
