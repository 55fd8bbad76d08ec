// The steps of a run. Only the request and counts pass between them and the workflow.
import { type OpenFile, openFileSource } from '../../adapters/entities/file-source';
import { openKafkaSource } from '../../adapters/entities/kafka-source';
import type { Source } from '../../adapters/entities/ports';
import { Warehouse } from '../../adapters/warehouse/warehouse';
import { Batch } from '../../domain/entities/batch';
import { findEntity } from '../../domain/entities/built-in';
import { errorRecord } from '../../domain/entities/error-record';
import { EntityMapping } from '../../domain/entities/mapping';
import { type CaptureRequest, isEndless, parseRequest, topicsAt } from '../../domain/entities/request';
import { addCounts, type CaptureProgress, type CaptureStart, NO_COUNTS } from '../../domain/entities/run';
import type { EntityState } from '../../domain/entities/state';
import { InputError } from '../../domain/errors';
import type { Resources, WorkContext } from '../context';
import { checkSinks, deliver } from './deliver';
import { EntityTable, keysOf } from './entity-table';
import { kafkaAt } from './kafka';
import { LookUps } from './look-ups';
import { showViews, sweep } from './upkeep';

/** A step gives its place on the worker back after about this long. */
const STEP_MS = 5000;
const SWEEP_EVERY_MS = 600_000;

export interface CaptureSteps {
  readonly startCapture: (input: unknown, signal: AbortSignal) => Promise<CaptureStart>;
  readonly applyChanges: (input: unknown, signal: AbortSignal) => Promise<CaptureProgress>;
}

/** What a worker keeps of one entity between steps. Its steps take turns, as they share the index. */
interface Kept {
  readonly lookUps: LookUps;
  readonly file: OpenFile;
  sweptAt: number;
  turn: Promise<unknown>;
}

async function openSource({ from }: CaptureRequest, kept: Kept, context: WorkContext): Promise<Source> {
  const topics = topicsAt(from);
  if (!topics) return openFileSource(from, kept.file, context);
  return openKafkaSource(await kafkaAt(topics.brokers, context.config), topics.names, context.signal);
}

/** Each batch gets a scratch folder of its own, so that its files do not pile up. */
function inOwnScratch<T>({ entity, context }: EntityTable, work: (table: EntityTable) => Promise<T>): Promise<T> {
  return context.scratch.within((scratch) => {
    const warehouse = new Warehouse(context.home, context.warehouse.engine, { signal: context.signal, scratch });
    return work(new EntityTable(entity, { ...context, scratch, warehouse }));
  });
}

async function applyBatch(
  request: CaptureRequest,
  source: Source,
  table: EntityTable,
  lookUps: LookUps,
): Promise<{ state: EntityState; isCaughtUp: boolean }> {
  const base = await table.state();
  if (base.keys !== keysOf(table.entity)) {
    throw new InputError(
      `The keys or joins of ${request.entity} are not those it was stored with. Change them back, or run with --reset.`,
    );
  }
  const facts = { truncates: new Map(base.truncates), columnOrders: new Map(base.columnOrders) };
  const batch = new Batch(new EntityMapping(table.entity), await lookUps.at(table, base), facts);
  const checkpoints = new Map(Object.entries(base.checkpoints));
  const isCaughtUp = await source.read(checkpoints, request.batchSize, (messages) => {
    table.context.signal.throwIfAborted();
    return batch.add(messages);
  });
  if (batch.counts.read === 0) return { state: base, isCaughtUp };

  const rows = batch.changedRows;
  const now = new Date();
  const errors = batch.failures.map((failure) => errorRecord(failure, now));
  const state = await table.commit(base, rows, errors, {
    entities: base.entities + batch.growth,
    storedKeys: base.storedKeys + batch.newKeys,
    checkpoints: Object.fromEntries(checkpoints),
    totals: { ...base.totals, [request.from]: addCounts(base.totals[request.from] ?? NO_COUNTS, batch.counts) },
    truncates: [...facts.truncates],
    columnOrders: [...facts.columnOrders],
  });
  if (state) lookUps.note(table, state, rows);
  return { state: state ?? base, isCaughtUp: isCaughtUp && state !== undefined };
}

/** The rows are emptied and not dropped, so that the sinks learn of every entity that does not come back. */
async function reset(table: EntityTable, lookUps: LookUps): Promise<void> {
  const base = await table.state();
  const facts = { truncates: new Map(), columnOrders: new Map() };
  const batch = new Batch(new EntityMapping(table.entity), await lookUps.at(table, base), facts);
  await batch.forgetAll();
  const fresh = { keys: keysOf(table.entity), entities: 0, checkpoints: {}, truncates: [], columnOrders: [] };
  if (!(await table.commit(base, batch.changedRows, [], fresh))) await reset(table, lookUps);
}

export function createCaptureSteps(resources: Resources): CaptureSteps {
  const keptByPlace = new Map<string, Kept>();

  function inTurn<T>(
    input: unknown,
    signal: AbortSignal,
    work: (request: CaptureRequest, table: EntityTable, kept: Kept) => Promise<T>,
  ): Promise<T> {
    const request = parseRequest(input);
    return resources.work({ engine: request.engine, signal }, (context) => {
      const table = new EntityTable(findEntity(context.config, request.entity), context);
      const place = `${context.warehouse.engine.dialect.name}/${request.entity}`;
      const kept = keptByPlace.get(place) ?? { lookUps: new LookUps(), file: {}, sweptAt: 0, turn: Promise.resolve() };
      keptByPlace.set(place, kept);
      const result = kept.turn.then(() => work(request, table, kept));
      kept.turn = result.catch(() => undefined);
      return result;
    });
  }

  return {
    startCapture: async (input, signal) =>
      inTurn(input, signal, async (request, table, kept) => {
        // A source that is not there must fail the run before a reset has emptied anything.
        await (await openSource(request, kept, table.context)).close();
        await checkSinks(request, table);
        if (request.reset) await reset(table, kept.lookUps);
        const before = (await table.state()).totals[request.from] ?? NO_COUNTS;
        return { isEndless: isEndless(request), before };
      }),

    applyChanges: async (input, signal) =>
      inTurn(input, signal, async (request, table, kept) => {
        const source = await openSource(request, kept, table.context);
        const deadline = Date.now() + STEP_MS;
        let last;
        try {
          do last = await inOwnScratch(table, (own) => applyBatch(request, source, own, kept.lookUps));
          while (!last.isCaughtUp && Date.now() < deadline);
        } finally {
          await source.close();
        }
        await showViews(table, last.isCaughtUp && !isEndless(request));
        if (Date.now() - kept.sweptAt > SWEEP_EVERY_MS) {
          await sweep(table);
          kept.sweptAt = Date.now();
        }
        const areSinksCurrent = await deliver(request, table);
        const { totals, entities } = last.state;
        return { totals: totals[request.from] ?? NO_COUNTS, entities, isCaughtUp: last.isCaughtUp && areSinksCurrent };
      }),
  };
}
