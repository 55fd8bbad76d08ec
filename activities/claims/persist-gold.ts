import { productVersion } from '../../adapters/build-info';
import type { CheckResult } from '../../domain/claims/checks/check';
import type { CheckName } from '../../domain/claims/checks/quality';
import { claimTotals, claimTotalsSchema, sharpChanges } from '../../domain/claims/checks/totals';
import { EMPTY_LEDGER, loadsInForce } from '../../domain/claims/deliveries';
import { GOLD } from '../../domain/claims/gold';
import { baseAfter, givenTables } from '../../domain/claims/polish/base';
import type { PolishGraph } from '../../domain/claims/polish/graph';
import { discrepancies, reconcileFiles } from '../../domain/claims/reconcile/reconciliation';
import {
  describeCheck,
  type PolishInputs,
  type PolishParams,
  polishResultOf,
  type Release,
} from '../../domain/claims/release';
import { goldDataset } from '../../domain/claims/requests';
import { InputError } from '../../domain/errors';
import { keysOf, pick, total } from '../../domain/objects';
import type { GraphNode } from '../../domain/pipeline/graph';
import { defineProcessor, type Processor } from '../../domain/pipeline/processor';
import type { Tables } from '../../domain/pipeline/tables';
import type { ProcessorContext } from '../context';
import { modelSteps, tablesAtHand } from '../model-processor';
import { partialDeliveries } from './partial-deliveries';
import { publish } from './publish';
import { ledgerOf, releasesOf, stoppedReleasesOf } from './records';

type Findings = Pick<Release, 'loads' | 'totals' | 'reconciliation' | 'checks' | 'stoppedBy'>;

async function examine(
  graph: PolishGraph,
  inputs: PolishInputs,
  project: string,
  tables: Tables,
  { warehouse }: ProcessorContext,
): Promise<Findings> {
  const { partner } = graph.staging;
  const ledger = (await ledgerOf(warehouse, partner, inputs.silverProject).at(inputs.ledgerVersion)) ?? EMPTY_LEDGER;
  const loads = Object.entries(partner.layouts)
    .flatMap(([name, layout]) => loadsInForce(ledger, name, layout, inputs.shard))
    .map((load) => pick(load, ['layout', 'shard', 'file', 'account']));
  const tallies = await Promise.all(
    graph.proof.tallies.map(async ({ type, rows }) => ({ type, rows: await warehouse.rows(rows, tables) })),
  );
  const reconciliation = tallies.flatMap(({ type, rows }) => reconcileFiles(type, rows, loads));
  const totals = claimTotalsSchema.array().parse(
    await warehouse.rows(
      claimTotals(inputs.shard).orderBy((row) => [row.claimType]),
      tables,
    ),
  );

  const counts = await warehouse.rows(graph.proof.checkCounts, tables);
  const unclaimed = tallies.flatMap(({ rows }) => rows.filter(({ fate }) => fate === 'unclaimed'));
  const last = await releasesOf(warehouse, partner, project).latest();
  const found = (name: CheckName, about: string, failing: number): CheckResult => ({
    name,
    about,
    failing,
    blocks: partner.blockOn.includes(name),
  });
  const checks = [
    ...graph.proof.checks.map(({ name, about, blocks = false }) => ({
      name,
      about,
      blocks,
      failing: counts.find((row) => row.name === name)?.failing ?? 0,
    })),
    found(
      'lines_without_claim',
      'Claims whose lines came without a header, and are not in gold',
      total(unclaimed.map(({ entries }) => entries ?? 0)),
    ),
    found(
      'partial_delivery',
      'Deliveries with a file that is missing or was refused',
      await partialDeliveries(partner, ledger, inputs.shard, warehouse),
    ),
    found(
      'sharp_change',
      'Kinds of claim whose volume or spend changed sharply since the last release',
      sharpChanges(last?.value.totals ?? [], totals),
    ),
  ];
  const blocking = checks.filter(({ blocks, failing }) => blocks && failing > 0);
  return {
    loads,
    totals,
    reconciliation,
    checks,
    stoppedBy: [...blocking.map(describeCheck), ...discrepancies(reconciliation, totals)],
  };
}

/** Reconciles and checks the new gold, and publishes it as one release unless either finds a reason not to. */
export function persistGold(
  node: GraphNode,
  graph: PolishGraph,
  params: PolishParams,
  project: string,
): Processor<ProcessorContext> {
  const { inputs } = params;
  const { partner } = graph.staging;
  const startedAt = Date.now();
  return defineProcessor({
    ...node,
    source: (context: ProcessorContext) => tablesAtHand(givenTables(params), context.inputs),
    transform: modelSteps(graph.proof.models, goldDataset(partner, project)).step(
      'write the manifest',
      async (tables, context): Promise<Release> => ({
        format: 1,
        partner: partner.name,
        productVersion: productVersion(),
        inputs,
        tables: pick(tables, keysOf(GOLD)),
        base: baseAfter(graph.staging, params, tables),
        ...(await examine(graph, inputs, project, tables, context)),
        createdAt: new Date().toISOString(),
        steps: graph.nodes.map(({ name, label, needs }) => ({
          name,
          label,
          needs: [...needs],
          ...pick(context.inputs[name] ?? { startedAt, finishedAt: Date.now() }, ['startedAt', 'finishedAt']),
        })),
      }),
    ),
    async sink(release, context) {
      if (release.stoppedBy.length > 0) {
        await stoppedReleasesOf(context.warehouse, partner, project).update(() => release);
        throw new InputError(
          ['Nothing was published, and the last release stands.', ...release.stoppedBy].join('\n- '),
        );
      }
      const { version, value } = await publish(partner, project, release, context);
      // A run that gave way to a newer release, or to a rollback, has published nothing.
      return { version, value, isOwn: value.inputs.key === inputs.key && value.restores === undefined };
    },
    output: ({ version, value, isOwn }) => ({
      tables: value.tables,
      result: polishResultOf(value, version, project, isOwn),
    }),
  });
}
