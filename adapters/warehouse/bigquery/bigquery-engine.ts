import { InputError } from '../../../domain/errors';
import { fingerprint } from '../../../domain/fingerprint';
import type { TablePlan, TablePlanner } from '../../../domain/pipeline/table-plan';
import type { Part, StoredTable } from '../../../domain/pipeline/tables';
import { bigqueryDialect } from '../../../domain/sql/dialects/bigquery';
import type { Schema } from '../../../domain/sql/kinds';
import type { BigQuerySettings } from '../../../domain/warehouse-config';
import type { Database } from '../duckdb/database';
import type { Attempt, Catalog, Engine, PartTarget, ResultRow, View } from '../engine';
import { Connection } from './connection';
import { download } from './download';
import { sorted } from './errors';
import type { Work } from './jobs';
import {
  datasetIdOf,
  fullName,
  plain,
  quoteIdentifier,
  quoteTable,
  tableAt,
  type TableId,
  unionOfTables,
  urlOf,
} from './names';
import { ReleaseSwitch } from './shown-release';
import { showViews } from './shown-views';
import { fieldsOf } from './tables';
import { withViews } from './user-query';

const DAY_MS = 86_400_000;
const SCRATCH = '_scratch';
/** A statement may read 1,000 tables, and each file is one. So this many parts are first gathered into one. */
const PARTS_PER_GATHERING = 100;

/** Each part is a table that never changes. Its name and its job's id derive from the work that makes it. */
export class BigQueryEngine implements Engine {
  readonly dialect = bigqueryDialect;
  private readonly connections = new WeakMap<Attempt, Connection>();

  readonly catalog: Catalog = {
    scan: (parts) => Promise.resolve(unionOfTables(parts.map(tableAt))),
    showViews: (dataset, views, attempt) =>
      this.connected(attempt, (connection) =>
        showViews(views, datasetIdOf(dataset, this.settings), dataset.owner, connection),
      ),
    showRelease: (dataset, current, attempt) =>
      this.connected(attempt, (connection) => new ReleaseSwitch(dataset, connection, this.planOf).show(current)),
  };

  constructor(
    private readonly settings: BigQuerySettings,
    private readonly planOf: TablePlanner,
    private readonly database: Database,
  ) {}

  scan(parts: readonly Part[], attempt: Attempt): Promise<string> {
    return this.connected(attempt, async (connection) => {
      const left = parts.map(tableAt);
      const gathered: TableId[] = [];
      while (left.length >= PARTS_PER_GATHERING) {
        gathered.push(await this.gather(left.splice(0, PARTS_PER_GATHERING), connection));
      }
      return unionOfTables([...gathered, ...left]);
    });
  }

  write(sql: string, target: PartTarget, attempt: Attempt): Promise<Part> {
    return this.connected(attempt, (connection) => {
      const plan = this.planOf(target);
      return this.createAs(sql, this.tableFor(target, plan), plan, connection);
    });
  }

  adopt(path: string, rows: number, target: PartTarget, attempt: Attempt): Promise<Part> {
    return this.connected(attempt, async (connection) => {
      // A file may be gone by the next run, so what was loaded from one is never scratch.
      const table = this.tableFor(target, {});
      const isFlat = !Object.values(target.columns).includes('nested');
      const load = {
        destinationTable: table,
        sourceFormat: 'PARQUET',
        writeDisposition: 'WRITE_TRUNCATE',
        parquetOptions: { enableListInference: true },
        schema: isFlat ? { fields: fieldsOf(target.columns) } : undefined,
      };
      const part = await this.makeOnce(table, connection, (work) => connection.jobs.load(path, load, work));
      if (part.rows !== rows) throw new InputError(`${fullName(table)} has ${part.rows} rows, and ${rows} were sent.`);
      return part;
    });
  }

  renew(parts: readonly Part[], attempt: Attempt): Promise<boolean> {
    return this.connected(attempt, async (connection) => {
      const expiring = parts.map(tableAt).filter(({ datasetId }) => datasetId.endsWith(SCRATCH));
      const found = await Promise.all(expiring.map((table) => this.findAndRenew(table, connection)));
      return !found.includes(undefined);
    });
  }

  remove(parts: readonly Pick<Part, 'url'>[], attempt: Attempt): Promise<void> {
    return this.connected(attempt, async ({ tables }) => {
      for (const part of parts) await tables.remove(tableAt(part));
    });
  }

  download(sql: string, columns: Schema, attempt: Attempt): Promise<{ path: string; rows: number }> {
    return this.connected(attempt, ({ jobs }) => download(sql, columns, { jobs, database: this.database }, attempt));
  }

  read(sql: string, attempt: Attempt, columns?: Schema): Promise<ResultRow[]> {
    return this.connected(attempt, (connection) => connection.read(sql, columns));
  }

  query(
    queries: readonly string[],
    views: readonly View[],
    _tables: readonly StoredTable[],
    attempt: Attempt,
  ): Promise<ResultRow[][]> {
    return this.connected(attempt, async (connection) => {
      const results: ResultRow[][] = [];
      for (const query of queries) {
        const sql = withViews(query, views);
        const { statementType, referencedTables } = await connection.jobs.dryRun(sql);
        if (statementType !== 'SELECT') throw new InputError('Only one SELECT can be run here.');
        const other = referencedTables.find((table) => !views.some((view) => view.sql.includes(quoteTable(table))));
        if (other) throw new InputError(`${fullName(other)} cannot be read here. Name tables without their dataset.`);
        results.push(await connection.read(sql));
      }
      return results;
    });
  }

  private tableFor({ dataset, name, key }: PartTarget, { shelf }: TablePlan): TableId {
    // Two of Burnish's projects may be one in Google Cloud, and pruning either must leave the other whole.
    const tableId = [plain(dataset.owner), plain(name), fingerprint(dataset.project, dataset.owner, name, key)].join(
      '__',
    );
    return { ...datasetIdOf(dataset, this.settings, shelf), tableId };
  }

  private async gather(tables: readonly TableId[], connection: Connection): Promise<TableId> {
    const { projectId = '', datasetId = '' } = tables[0] ?? {};
    const table = { projectId, datasetId: datasetId + SCRATCH, tableId: `gathered__${fingerprint(tables)}` };
    await this.createAs(`SELECT * FROM ${unionOfTables(tables)}`, table, { shelf: 'scratch' }, connection);
    return table;
  }

  private createAs(sql: string, table: TableId, plan: TablePlan, connection: Connection): Promise<Part> {
    const { shelf, partitionBy, clusterBy = [] } = plan;
    const expiry = `TIMESTAMP_ADD(CURRENT_TIMESTAMP(), INTERVAL ${this.settings.scratchDays} DAY)`;
    const statement = [
      `CREATE TABLE IF NOT EXISTS ${quoteTable(table)}`,
      ...(partitionBy === undefined ? [] : [`PARTITION BY DATE_TRUNC(${quoteIdentifier(partitionBy)}, MONTH)`]),
      ...(clusterBy.length === 0 ? [] : [`CLUSTER BY ${clusterBy.map(quoteIdentifier).join(', ')}`]),
      ...(shelf === 'scratch' ? [`OPTIONS (expiration_timestamp = ${expiry})`] : []),
      `AS ${sql}`,
    ].join('\n');
    return this.makeOnce(table, connection, (work) => connection.jobs.run(statement, work));
  }

  /** A job makes its table in one step, so a table that is there is whole. */
  private async makeOnce(
    table: TableId,
    connection: Connection,
    make: (work: Work) => Promise<unknown>,
  ): Promise<Part> {
    const { tables } = connection;
    const url = urlOf(table);
    const rows = await this.findAndRenew(table, connection);
    if (rows !== undefined) return { url, rows };
    await tables.ensureDataset(table);
    await make({ key: url, stillStands: async () => (await tables.find(table)) !== undefined });
    return { url, rows: (await tables.get(table)).numRows };
  }

  /** The number of a table's rows, if it is there. A scratch table that is used again must outlast the new run. */
  private async findAndRenew(table: TableId, { tables }: Connection): Promise<number | undefined> {
    const found = await tables.find(table);
    const lifetime = this.settings.scratchDays * DAY_MS;
    if (table.datasetId.endsWith(SCRATCH) && (found?.expirationTime ?? Infinity) < Date.now() + lifetime / 2) {
      await tables.change(table, { expirationTime: String(Date.now() + lifetime) });
    }
    return found?.numRows;
  }

  private async connected<T>(attempt: Attempt, work: (connection: Connection) => Promise<T>): Promise<T> {
    const connection = this.connections.get(attempt) ?? new Connection(this.settings, attempt.signal);
    this.connections.set(attempt, connection);
    try {
      return await work(connection);
    } catch (error) {
      attempt.signal.throwIfAborted();
      throw sorted(error);
    }
  }
}
