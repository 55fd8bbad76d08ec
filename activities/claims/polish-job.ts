// polish: the indices, the transformers and persistGold, as one graph.
import { buildId } from '../../adapters/build-info';
import { EMPTY_LEDGER, newestShard } from '../../domain/claims/deliveries';
import type { Partner } from '../../domain/claims/partner';
import { type PolishGraph, polishGraph } from '../../domain/claims/polish/graph';
import { type PolishInputs, polishInputsSchema, polishResultOf } from '../../domain/claims/release';
import { goldDataset, type PolishInput, polishInputSchema, projectOf } from '../../domain/claims/requests';
import { standsAgainst } from '../../domain/claims/rollback';
import { findNamed } from '../../domain/config';
import { InputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import { parseInput } from '../../domain/pipeline/input';
import { compile } from '../../domain/sql/compile';
import type { WorkContext } from '../context';
import type { Job } from '../job';
import { modelProcessor } from '../model-processor';
import { persistGold } from './persist-gold';
import { ledgerOf, memberIndexOf, releasesOf } from './records';
import { showRelease } from './show';
import { silverTables } from './silver';

function resolve(
  rawInput: unknown,
  { config }: WorkContext,
): { input: PolishInput; partner: Partner; project: string } {
  const input = parseInput(polishInputSchema, rawInput, { partner: 'applecare' });
  const partner = findNamed('partner', input.partner, config.partners);
  return { input, partner, project: input.destinationProject ?? projectOf(partner, input.env) };
}

/** Everything in a partner's definition that can change gold or its verdict, by way of the SQL that it gives. */
function definitionOf(graph: PolishGraph, { warehouse }: WorkContext): string {
  const models = [...graph.groups.flatMap((group) => group.models), ...graph.proof.models];
  const statements = models.map(({ query }) => compile(query, warehouse.engine.dialect, String));
  return fingerprint(buildId(), statements, graph.proof.checks, graph.staging.partner.blockOn);
}

export const polishJob: Job = {
  async plan(rawInput, context) {
    const { warehouse } = context;
    const { input, partner, project } = resolve(rawInput, context);
    const silverProject = projectOf(partner, input.env);
    const { version: ledgerVersion = 0, value: ledger = EMPTY_LEDGER } =
      (await ledgerOf(warehouse, partner, silverProject).latest()) ?? {};
    const shard = input.shard ?? newestShard(ledger);
    if (!shard || !ledger.loads.some((load) => load.shard <= shard)) {
      const when = shard ? ` up to ${shard}` : '';
      throw new InputError(
        `Nothing of ${partner.name}'s${when} has been loaded in the project ${silverProject}. Run: burnish run ${partner.name} --from <folder>`,
      );
    }
    const memberIndex = await memberIndexOf(warehouse).latest();
    const tables = await silverTables(partner, { ledger, memberIndex: memberIndex?.value, shard }, (...table) =>
      warehouse.combine(...table, goldDataset(partner, project)),
    );
    const graph = polishGraph(partner, shard);
    const key = fingerprint(definitionOf(graph, context), tables);
    const params: PolishInputs = {
      shard,
      silverProject,
      ledgerVersion,
      memberIndexVersion: memberIndex?.version ?? 0,
      tables,
      key,
    };

    const label = `Polish ${partner.name} up to ${shard}`;
    const current = await releasesOf(warehouse, partner, project).latest();
    if (!current || !standsAgainst(current.value, key)) return { label, params, nodes: graph.nodes };
    await showRelease(partner, project, context);
    return { label, params, nodes: [], result: polishResultOf(current.value, current.version, project, false) };
  },

  process({ input: rawInput, params, node }, context) {
    const { partner, project } = resolve(rawInput, context);
    const inputs = polishInputsSchema.parse(params);
    const graph = polishGraph(partner, inputs.shard);
    if (node.workflow === 'persistGold') return persistGold(node, graph, inputs, project).run(context);
    const { models } = findNamed('processor', node.name, graph.groups);
    return modelProcessor(node, models, inputs.tables, goldDataset(partner, project)).run(context);
  },
};
