import { polishGraph } from '../../domain/claims/polish/graph';
import { findNamed } from '../../domain/config';
import type { IsoDate } from '../../domain/dates';
import { inRunOrder } from '../../domain/pipeline/graph';
import { isoDateSchema } from '../../domain/pipeline/input';
import { compile } from '../../domain/sql/compile';
import { bigqueryDialect } from '../../domain/sql/dialects/bigquery';
import { duckdbDialect } from '../../domain/sql/dialects/duckdb';
import type { Invocation } from '../command';
import { textTable } from '../text';
import { findPartner } from '../partners';

export interface PlanFlags {
  readonly step?: string;
  readonly shard?: IsoDate;
  readonly sql: boolean;
}

export async function plan({ settings, print }: Invocation, name: string, flags: PlanFlags): Promise<void> {
  const { engine } = settings;
  const dialect = { duckdb: duckdbDialect, bigquery: bigqueryDialect }[engine];
  const shard = flags.shard ?? isoDateSchema.parse(new Date().toISOString().slice(0, 10));
  const { nodes, groups, proof } = polishGraph(await findPartner(settings, name), shard);
  const chosen = flags.step === undefined ? inRunOrder(nodes) : [findNamed('step', flags.step, nodes)];
  const steps = chosen.map(({ name: step, label, needs }) => ({
    name: step,
    label,
    needs,
    tables: (groups.find((group) => group.name === step) ?? proof).models.map(({ name: table, query }) => ({
      name: table,
      reads: query.inputs,
      sql: flags.sql ? compile(query, dialect, (input) => dialect.quoteIdentifier(input)) : undefined,
    })),
  }));

  const graph = textTable(
    ['step', 'does', 'waits for'],
    steps.map((step) => [
      step.name,
      step.label,
      step.needs.length === groups.length ? 'all the others' : step.needs.join(', '),
    ]),
  );
  const heading = `The polish of ${name} on ${engine}, with deliveries up to ${shard}\n${graph}`;
  const statements = steps.flatMap((step) =>
    step.tables.map((table) => `-- ${step.name} makes ${table.name}\n${table.sql};`),
  );
  // With the graph as a comment, the whole is a SQL file that an editor can format.
  print(
    { partner: name, engine, shard, steps },
    flags.sql ? [heading.replace(/^/gm, '-- '), ...statements].join('\n\n') : heading,
  );
}
