// The tables that analysts read. BigQuery cannot swap several tables or views at once, but it can change their rows in
// one transaction. So the tables stay, and a release replaces its owner's rows in them.
import { z } from 'zod';
import { InputError } from '../../../domain/errors';
import { fingerprint } from '../../../domain/fingerprint';
import { mapValues } from '../../../domain/objects';
import type { TablePlan, TablePlanner } from '../../../domain/pipeline/table-plan';
import type { Dataset } from '../../../domain/pipeline/tables';
import { compile } from '../../../domain/sql/compile';
import { bigqueryDialect } from '../../../domain/sql/dialects/bigquery';
import type { Schema } from '../../../domain/sql/kinds';
import type { ShownRelease } from '../engine';
import type { Connection } from './connection';
import { type DatasetId, datasetIdOf, fullName, quoteIdentifier, quoteTable, quoteText, type TableId } from './names';
import { OWNER_LABEL, showViews } from './shown-views';
import { fieldsOf } from './tables';

/** The tables and their views belong to no one partner. */
const EVERYONE = 'burnish';

/** A row for each owner. `turn` counts its changes, and `contents` holds a hash for each table that is shown. */
const STATE_COLUMNS = {
  format: 'integer',
  owner: 'text',
  project: 'text',
  release: 'integer',
  published_at: 'timestamp',
  turn: 'integer',
  contents: 'text',
} as const;
const stateSchema = z.object({
  format: z.literal(1),
  project: z.string(),
  release: z.number(),
  turn: z.number(),
  contents: z.string().transform((text) => z.record(z.string(), z.string()).parse(JSON.parse(text))),
});
type State = z.infer<typeof stateSchema>;

const listOf = (columns: Schema): string => Object.keys(columns).map(quoteIdentifier).join(', ');

export class ReleaseSwitch {
  private readonly datasetId: DatasetId;
  private readonly stateTable: TableId;
  private readonly isOwners: string;

  constructor(
    private readonly dataset: Dataset,
    private readonly connection: Connection,
    private readonly planOf: TablePlanner,
  ) {
    this.datasetId = datasetIdOf(dataset, connection.settings);
    this.stateTable = this.named('_releases');
    this.isOwners = `owner = ${quoteText(dataset.owner)}`;
  }

  /**
   * A compare-and-swap. The home is read after BigQuery's state, and the transaction fails if that state has moved on,
   * so a slow publisher cannot put an older release over a newer one.
   */
  async show(current: () => Promise<ShownRelease | undefined>): Promise<void> {
    await this.ensureTable(this.stateTable, STATE_COLUMNS, {});
    for (let state = await this.state(); ;) {
      const release = await current();
      if (!release) return;
      const { turn } = state;
      const hasMovedOn = async (): Promise<boolean> => (state = await this.state()).turn > turn;
      try {
        return await this.switchTo(release, state, hasMovedOn);
      } catch (error) {
        if (!(await hasMovedOn())) throw error;
      }
    }
  }

  private async switchTo(release: ShownRelease, state: State, hasMovedOn: () => Promise<boolean>): Promise<void> {
    const contents = mapValues(release.tables, (table) => fingerprint(table));
    const changed = Object.entries(release.tables).filter(([name]) => contents[name] !== state.contents[name]);
    if (changed.length === 0 && state.release === release.number) return;
    for (const [name, { columns }] of changed) {
      await this.ensureTable(this.named(name), columns, this.planOf({ dataset: this.dataset, name, columns }));
    }
    const views = release.views.map(({ name, query }) => ({
      name,
      sql: compile(query, bigqueryDialect, (input) => quoteTable(this.named(input))),
    }));
    await showViews(views, this.datasetId, EVERYONE, this.connection);

    const states = quoteTable(this.stateTable);
    const script = [
      'BEGIN TRANSACTION',
      `SELECT ERROR(CONCAT('Overtaken by release ', CAST(release AS STRING))) FROM ${states} WHERE ${this.isOwners} AND turn > ${state.turn}`,
      `DELETE FROM ${states} WHERE ${this.isOwners}`,
      `INSERT INTO ${states} (${listOf(STATE_COLUMNS)}) ${this.stateRow(release.number, state.turn + 1, contents)}`,
      ...changed.flatMap(([name, { columns, source }]) => [
        `DELETE FROM ${quoteTable(this.named(name))} WHERE ${quoteIdentifier(release.ownerColumn)} = ${quoteText(this.dataset.owner)}`,
        `INSERT INTO ${quoteTable(this.named(name))} (${listOf(columns)}) SELECT ${listOf(columns)} FROM ${source}`,
      ]),
      'COMMIT TRANSACTION',
    ].join(';\n');
    await this.connection.jobs.run(script, { key: script, stillStands: hasMovedOn });
  }

  private async state(): Promise<State> {
    const states = quoteTable(this.stateTable);
    const [row] = await this.connection.read(
      `SELECT * FROM ${states} WHERE ${this.isOwners} ORDER BY turn DESC LIMIT 1`,
    );
    if (!row) {
      // Two transactions conflict only if both delete a row, so there has to be one before the first.
      await this.connection.jobs.run(`INSERT INTO ${states} (${listOf(STATE_COLUMNS)}) ${this.stateRow(0, 0, {})}`);
      return this.state();
    }
    const state = stateSchema.safeParse(row).data;
    if (!state) throw new InputError(`${fullName(this.stateTable)} is damaged, or was written by a newer Burnish.`);
    if (state.project === this.dataset.project) return state;
    throw new InputError(
      `${this.datasetId.projectId}.${this.datasetId.datasetId} shows ${this.dataset.owner}'s project ${state.project}, so ${this.dataset.project} needs another Google Cloud project.`,
    );
  }

  private stateRow(release: number, turn: number, contents: object): string {
    const [owner, project, json] = [this.dataset.owner, this.dataset.project, JSON.stringify(contents)].map(quoteText);
    return `VALUES (1, ${owner}, ${project}, ${release}, CURRENT_TIMESTAMP(), ${turn}, ${json})`;
  }

  /** A transaction cannot create a table or add a column, so both come before it. */
  private async ensureTable(
    table: TableId,
    columns: Schema,
    { partitionBy, clusterBy = [] }: TablePlan,
  ): Promise<void> {
    const { tables, jobs } = this.connection;
    const fields = fieldsOf(columns);
    const found = await tables.ensure(table, {
      schema: { fields },
      labels: { [OWNER_LABEL]: EVERYONE },
      timePartitioning: partitionBy === undefined ? undefined : { type: 'MONTH', field: partitionBy },
      clustering: clusterBy.length === 0 ? undefined : { fields: clusterBy },
    });
    if (found.labels[OWNER_LABEL] !== EVERYONE) {
      throw new InputError(
        `${fullName(table)} exists, and Burnish did not make it. Rename it, or set bigquery.datasetPrefix.`,
      );
    }
    const additions = fields
      .filter(({ name }) => !found.schema.fields.some((field) => field.name === name))
      .map(({ name, type }) => `ADD COLUMN IF NOT EXISTS ${quoteIdentifier(name)} ${type}`);
    if (additions.length > 0) await jobs.run(`ALTER TABLE ${quoteTable(table)} ${additions.join(', ')}`);
  }

  private named(tableId: string): TableId {
    return { ...this.datasetId, tableId };
  }
}
