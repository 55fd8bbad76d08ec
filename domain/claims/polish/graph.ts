import type { IsoDate } from '../../dates';
import type { GraphNode } from '../../pipeline/graph';
import { type ModelGroup, nodeOf } from '../../pipeline/model';
import type { Partner } from '../partner';
import { type Proof, proofOf } from '../proof';
import { Staging } from '../staging';
import { CLAIM_TYPES } from '../targets';
import { claimWork, versionGroup } from './claims';
import { codeGroups } from './codes';
import { coverageGroup } from './coverage';
import { memberIndexGroup, providerIndexGroup } from './indices';
import { labGroup } from './labs';
import { memberGroup, providerGroup } from './people';

export interface PolishGraph {
  readonly staging: Staging;
  /** All the SQL from silver to gold. */
  readonly groups: readonly ModelGroup[];
  /** Those of the groups that make claims, and that an amendment does not run in full. */
  readonly claimGroups: readonly ModelGroup[];
  /** The SQL with which persistGold reconciles and checks. */
  readonly proof: Proof;
  readonly nodes: readonly GraphNode[];
}

function buildGraph(partner: Partner, shard: IsoDate, baseShard?: IsoDate): PolishGraph {
  const staging = new Staging(partner, baseShard);
  const claims = CLAIM_TYPES.map((type) => claimWork(staging, type));
  const claimGroups = [
    ...claims.map(({ group }) => group),
    ...codeGroups(staging, claims, 'diagnosis'),
    ...codeGroups(staging, claims, 'procedure'),
    versionGroup(staging, claims),
  ];
  const groups = [
    memberIndexGroup(staging),
    providerIndexGroup(staging),
    ...claimGroups,
    memberGroup(staging),
    providerGroup(staging),
    coverageGroup(staging, shard),
    labGroup(staging),
  ];
  const nodes = groups.map((group): GraphNode => ({
    ...nodeOf(group, groups),
    workflow: group.workflow ?? 'runTransformer',
  }));
  const persist: GraphNode = {
    name: 'persist-gold',
    label: 'Reconcile, check and publish',
    workflow: 'persistGold',
    needs: groups.map(({ name }) => name),
  };
  return { staging, groups, claimGroups, proof: proofOf(staging, claims), nodes: [...nodes, persist] };
}

// Every processor of a run asks for the same graph, and a wide partner's takes a while to build.
const recent = new WeakMap<Partner, { shard: IsoDate; graph: PolishGraph }[]>();

/** With `baseShard`, the graph amends the polish of that shard. */
export function polishGraph(partner: Partner, shard: IsoDate, baseShard?: IsoDate): PolishGraph {
  const graphs = recent.get(partner) ?? [];
  const known = graphs.find((entry) => entry.shard === shard && entry.graph.staging.baseShard === baseShard);
  if (known) return known.graph;
  const graph = buildGraph(partner, shard, baseShard);
  recent.set(partner, [...graphs.slice(-1), { shard, graph }]);
  return graph;
}
