// polish: the indices, the transformers and persistGold, as one graph.
import { buildId } from '../../adapters/build-info';
import { EMPTY_LEDGER, newestShard } from '../../domain/claims/deliveries';
import type { Partner } from '../../domain/claims/partner';
import { chooseBase, givenTables } from '../../domain/claims/polish/base';
import { type PolishGraph, polishGraph } from '../../domain/claims/polish/graph';
import { type PolishInputs, polishParamsSchema, polishResultOf } from '../../domain/claims/release';
import { goldDataset, type PolishInput, polishInputSchema, projectOf } from '../../domain/claims/requests';
import { standsAgainst } from '../../domain/claims/rollback';
import { findNamed } from '../../domain/config';
import { InputError } from '../../domain/errors';
import { fingerprint } from '../../domain/fingerprint';
import { parseInput } from '../../domain/pipeline/input';
import type { ModelGroup } from '../../domain/pipeline/model';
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

/** Hashes of all in a partner's definition that can change its claims, and gold or its verdict, by way of the SQL. */
function definitionOf(graph: PolishGraph, { warehouse }: WorkContext): { claims: string; whole: string } {
  const sqlOf = (groups: readonly Pick<ModelGroup, 'models'>[]): string[] =>
    groups.flatMap(({ models }) => models.map(({ query }) => compile(query, warehouse.engine.dialect, String)));
  const { groups, claimGroups, proof, staging } = graph;
  const claims = fingerprint(buildId(), sqlOf(claimGroups));
  const others = sqlOf([...groups.filter((group) => !claimGroups.includes(group)), proof]);
  return { claims, whole: fingerprint(claims, others, proof.checks, staging.partner.blockOn) };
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
    const definition = definitionOf(graph, context);
    const key = fingerprint(definition.whole, tables);
    const inputs: PolishInputs = {
      shard,
      silverProject,
      ledgerVersion,
      memberIndexVersion: memberIndex?.version ?? 0,
      tables,
      key,
    };

    const label = `Polish ${partner.name} up to ${shard}`;
    const current = await releasesOf(warehouse, partner, project).latest();
    if (current && standsAgainst(current.value, key)) {
      await showRelease(partner, project, context);
      const result = polishResultOf(current.value, current.version, project, false);
      return { label, params: { inputs }, nodes: [], result };
    }
    // Where working tables expire, a base would not last until the next delivery.
    const base = warehouse.engine.renew
      ? {}
      : chooseBase(graph.staging, { ledger, shard, definition: definition.claims }, current?.value.base);
    return { label, params: { inputs, ...base }, nodes: polishGraph(partner, shard, base.amends?.shard).nodes };
  },

  process({ input: rawInput, params: rawParams, node }, context) {
    const { partner, project } = resolve(rawInput, context);
    const params = polishParamsSchema.parse(rawParams);
    const graph = polishGraph(partner, params.inputs.shard, params.amends?.shard);
    if (node.workflow === 'persistGold') return persistGold(node, graph, params, project).run(context);
    const { models } = findNamed('processor', node.name, graph.groups);
    return modelProcessor(node, models, givenTables(params), goldDataset(partner, project)).run(context);
  },
};
